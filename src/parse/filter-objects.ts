// Filters as front ends write them, `{ status: 'paid', total: { gte: 5 } }`, turned into the grammar's conditions.
import { RequestError } from '../core/errors.js'
import type { Operator } from '../core/filter.js'
import { OPERATORS, operators } from '../filters/operators.js'
import { listIfNumbered } from '../request/brackets.js'
import { isBlank, isRecord } from '../util/values.js'
import { choices, show } from '../util/wording.js'
import { normalize } from './condition.js'
import { overLimit, type ParamContext } from './param-context.js'
import { findAllowed, follow, resolveField, stepsOf } from './whitelist.js'

/** The words for operators that a URL can hold without escapes. `null` takes true or false. */
export const OPERATOR_WORDS: ReadonlyMap<string, Operator> = new Map([
  ['eq', '='],
  ['ne', '!='],
  ['gt', '>'],
  ['gte', '>='],
  ['lt', '<'],
  ['lte', '<='],
  ['in', 'in'],
  ['nin', 'not in'],
  ['between', 'between'],
  ['like', 'like'],
  ['contains', 'like'],
  ['starts', 'starts with'],
  ['ends', 'ends with'],
  ['null', 'is'],
  ['has', 'has'],
  ['hasAny', 'has any'],
  ['hasAll', 'has all'],
])

const SPELLINGS = new Map<string, Operator>([
  ...OPERATORS.map((operator) => [operator, operator] as const),
  ...Array.from(OPERATOR_WORDS, ([word, operator]) => [word.toLowerCase(), operator] as const),
])

const FOR_SEVERAL: Partial<Record<Operator, Operator>> = { '=': 'in', '!=': 'not in', '<>': 'not in', has: 'has all' }

/** A tree from brackets without its blanks, which a form sends for each input that is left empty. */
export function withoutBlanks(tree: unknown): unknown {
  if (typeof tree !== 'object' || tree === null) return isBlank(tree) ? undefined : tree
  const entries = Object.entries(tree).map(([key, value]) => [key, withoutBlanks(value)])
  const present = entries.filter(([, value]) => value !== undefined)
  if (present.length === 0) return undefined
  return Array.isArray(tree) ? present.map(([, value]) => value) : Object.fromEntries(present)
}

/** The conditions that an object stands for, all of which must hold. */
export function conditionsIn(object: Record<string, unknown>, reading: ParamContext, prefix = ''): unknown[][] {
  return Object.entries(object).flatMap(([key, sent]): unknown[][] => {
    const name = prefix + key
    const test = listIfNumbered(sent)
    if (test === undefined) return []
    if (!isRecord(test) || test instanceof Date) return [equality(name, test, reading)]
    const steps = stepsOf(name)
    if (follow(steps, 'filter', reading).length - (reading.within?.length ?? 0) === steps.length) {
      const { nesting } = reading.list.limits
      if (steps.length > nesting) throw overLimit(reading.param, 'levels of nesting', nesting)
      return conditionsIn(test, reading, `${name}.`)
    }
    for (const one of name.split(',', reading.list.limits.conditions)) resolveField(one.trim(), 'filter', reading)
    const tests = Object.entries(test).filter(([, value]) => value !== undefined)
    return tests.map(([word, value]) => withWord(name, word, listIfNumbered(value), reading))
  })
}

function equality(name: string, value: unknown, { list, within }: ParamContext): unknown[] {
  const isArray = value !== null && findAllowed(name, within?.at(-1)?.list() ?? list)?.type === 'array'
  if (Array.isArray(value)) return [name, isArray ? 'has any' : 'in', value]
  return [name, isArray ? 'has' : '=', value]
}

function withWord(name: string, word: string, value: unknown, { param }: ParamContext): unknown[] {
  const operator = SPELLINGS.get(normalize(word))
  if (!operator) {
    const message = `Cannot filter on "${name}" with ${show(word)}. ${choices(word, [...OPERATOR_WORDS.keys()])}`
    throw new RequestError('invalid_operator', param, message)
  }
  if (normalize(word) === 'null') {
    const says = typeof value === 'object' ? '' : normalize(String(value))
    if (['true', '1', 'false', '0'].includes(says))
      return [name, says === 'true' || says === '1' ? 'is' : 'is not', null]
    throw new RequestError('invalid_value', param, `"${name}" with "null" takes true or false, not ${show(value)}.`)
  }
  if (Array.isArray(value)) return [name, FOR_SEVERAL[operator] ?? operator, value]
  const { takes } = operators[operator]
  if (takes !== 'list' && takes !== 'pair') return [name, operator, value]
  return [name, operator, typeof value === 'string' ? value.split(',').map((part) => part.trim()) : [value]]
}

/** A list of filters from brackets. A condition with a blank value is absent, and one that has lost its value is refused. */
export function listFromBrackets(node: unknown, param: string): unknown {
  if (!Array.isArray(node)) return isRecord(node) ? (withoutBlanks(node) ?? []) : node
  if (typeof node[0] !== 'string' || (node[0] === 'not' && typeof node[1] === 'object'))
    return node.map((member) => listFromBrackets(member, param))
  const last = node.at(-1)
  if (node.length === 3 && /^(any|none|all)$/.test(String(node[1])) && typeof last === 'object')
    return [node[0], node[1], listFromBrackets(last, param)]
  if (node.length === 2 && typeof last === 'string' && OPERATORS.includes(normalize(last) as Operator)) {
    const message = `"${param}" has ${show(node)}, with no value; a null or an empty list does not survive in brackets. Write "is null", or send JSON.`
    throw new RequestError('invalid_filter', param, message)
  }
  const value = withoutBlanks(last)
  return value === undefined ? [] : [...node.slice(0, -1), value]
}
