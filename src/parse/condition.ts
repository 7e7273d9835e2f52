import { RequestError } from '../core/errors.js'
import type { Field } from '../core/field.js'
import type { ConditionOptions, Filter, Operator } from '../core/filter.js'
import { pathName } from '../core/relation.js'
import { isRounded, type Span } from '../fields/codec.js'
import { codecOf, codecs } from '../fields/index.js'
import { elementOf } from '../fields/json.js'
import { or, through } from '../filters/ast.js'
import { asText, operators, operatorsFor } from '../filters/operators.js'
import { choices, sentence, show } from '../util/wording.js'
import { overLimit, type ParamContext } from './param-context.js'
import { resolveField } from './whitelist.js'

/** How much of the limits a request has used, over all its params. */
interface Spent {
  conditions: number
  values: number
}

export interface FilterContext extends ParamContext {
  readonly spent: Spent
  /** Whether a protocol wrote the conditions, which may then end in options. */
  readonly fromProtocol?: boolean
}

/** An operator or a joiner, in any letter case and spacing. */
export const normalize = (word: string): string => word.trim().toLowerCase().split(/\s+/).join(' ')

const NULL_TESTS = new Map<string, readonly unknown[]>([
  ['is null', ['is', null]],
  ['is not null', ['is not', null]],
])

/** Reads `[fields, value]`, `[fields, operator, value]`, or a test for NULL such as `[fields, 'is null']`. */
export function readCondition(names: string, sent: readonly unknown[], reading: FilterContext): Filter {
  const rest =
    (sent.length === 1 && typeof sent[0] === 'string' && NULL_TESTS.get(normalize(sent[0]))) || sent.slice(0, 2)
  const options = sent[2] as ConditionOptions | undefined
  const value = rest.at(-1)
  const implied = Array.isArray(value) ? 'in' : '='
  const tests = names.split(',').map((name) => {
    spend(reading, Array.isArray(value) ? value.length : 1)
    const { via, field } = resolveField(name.trim(), 'filter', reading)
    const path = pathName(reading.within ?? [], name.trim())
    const written = forNull(rest.length === 2 ? rest[0] : implied, value, field)
    const operator =
      options && searchesElements(written, value, field, reading)
        ? written
        : readOperator(written, field, path, reading)
    const test = build(field, path, operator, value, reading, options)
    return through(via, options?.orNull ? or([test, { kind: 'null', field }]) : test)
  })
  return or(tests)
}

export function spend({ spent, list: { limits }, param }: FilterContext, values: number): void {
  spent.conditions += 1
  spent.values += values
  if (spent.conditions > limits.conditions) throw overLimit(param, 'conditions', limits.conditions)
  if (spent.values > limits.values) throw overLimit(param, 'values', limits.values)
}

const AS_NULL_TEST = new Map([
  ['=', 'is'],
  ['!=', 'is not'],
  ['<>', 'is not'],
])

/** A type with no equality still takes `= null`. */
const forNull = (operator: unknown, value: unknown, { type }: Field) =>
  (value === null &&
    !operatorsFor(type).includes('=') &&
    typeof operator === 'string' &&
    AS_NULL_TEST.get(operator.trim())) ||
  operator

/**
 * A grid shows an array as text, so its protocol may look for text in the elements, as a search does. A field whose
 * `filter` leaves out any operator allows that only for the empty text, which tests for an empty cell and so needs `is`.
 */
function searchesElements(
  operator: unknown,
  text: unknown,
  { type, operators }: Field,
  { trusted }: ParamContext,
): operator is 'like' | 'not like' {
  if (type !== 'array' || (operator !== 'like' && operator !== 'not like')) return false
  const needed: readonly Operator[] = text === '' ? ['has', 'is'] : operatorsFor(type)
  return trusted || needed.every((one) => operators.includes(one))
}

const synonym = (operator: string) => (operator === '<>' ? '!=' : operator)

function readOperator(input: unknown, field: Field, path: string, { param, trusted }: ParamContext): Operator {
  const allowed = trusted ? operatorsFor(field.type) : field.operators
  const name = typeof input === 'string' ? normalize(input) : ''
  const operator = allowed.find((candidate) => synonym(candidate) === synonym(name))
  if (operator) return operator
  const message = `Cannot filter on "${path}" with ${show(input)}. ${choices(name, allowed)}`
  throw new RequestError('invalid_operator', param, message)
}

function build(
  field: Field,
  path: string,
  operator: Operator,
  value: unknown,
  reading: FilterContext,
  options?: ConditionOptions,
): Filter {
  const rule = (options && asText(operator, field, options)) ?? operators[operator]
  const subject = reading.trusted ? `"${reading.param}"` : `"${path}"`
  const refuse = (problem: string) => new RequestError('invalid_value', reading.param, `${subject} ${problem}`)
  const wants = (shape: string) => refuse(`with "${operator}" takes ${shape}, not ${show(value)}.`)
  const anyLabel = rule.takes === 'pair' || /^[<>]=?$/.test(operator) || options?.caseSensitive === false
  const read = (input: unknown) => readSpan(field.type === 'array' ? elementOf(field) : field, input, anyLabel, refuse)

  const { searchLength } = reading.list.limits
  // An equality that ignores accents becomes a pattern too, which can take a database seconds to compile.
  if (options?.ignoreAccents && [value].flat().some((one) => typeof one === 'string' && one.length > searchLength))
    throw overLimit(reading.param, `characters in a "${operator}" value`, searchLength)

  const saysNull =
    value === null || (rule.takes === 'truth' && typeof value === 'string' && normalize(value) === 'null')
  if (saysNull && rule.onNull) return rule.onNull(field)
  switch (rule.takes) {
    case 'truth':
      if (field.type !== 'boolean') throw wants('null')
      return rule.build(field, read(value))
    case 'value':
      if (Array.isArray(value)) throw wants('one value')
      return rule.build(field, read(value))
    case 'pair':
      if (!Array.isArray(value) || value.length !== 2) throw wants('a list of two values')
      return rule.build(field, read(value[0]), read(value[1]))
    case 'list':
      if (!Array.isArray(value)) throw wants('a list of values')
      return rule.build(field, Array.from(value, read))
    case 'text': {
      const text = codecs.string.read(value, field)
      if (typeof text !== 'string') throw refuse(`with "${operator}" takes text, not ${show(value)}.${advice(value)}`)
      if (text.length > searchLength)
        throw overLimit(reading.param, `characters in a "${operator}" value`, searchLength)
      return rule.build(field, text, options ?? reading.list.like)
    }
  }
}

function readSpan(field: Field, input: unknown, anyLabel: boolean, refuse: (problem: string) => RequestError): Span {
  const codec = codecOf(field)
  const value = codec.read(input, field)
  if (value === undefined) throw refuse(`takes ${codec.expected}, not ${show(input)}.${advice(input)}`)
  if (field.values && !anyLabel && !field.values.includes(String(value)))
    throw refuse(`cannot be ${show(input)}. ${choices(String(value), field.values)}`)
  const issue = field.schema?.safeParse(value).error?.issues[0]
  if (issue) throw refuse(`cannot be ${show(input)}: ${sentence(issue.message)}`)
  return codec.span?.(input, field) ?? { from: value, to: value }
}

/** A sentence on why a value that may look right was refused. */
export function advice(input: unknown): string {
  if (input === null) return ' To test for NULL, use "is" or "is not".'
  if (isRounded(input)) return ' JSON cannot carry a number this large exactly: quote it as a string.'
  if (typeof input !== 'string') return ''
  if (input.includes('\0')) return ' A value cannot hold a NUL character.'
  if (!input.isWellFormed()) return ' It holds half of a surrogate pair.'
  return /^\d\d?[/.-]\d\d?[/.-]\d{2,4}\b/.test(input) ? ' Day and month are ambiguous in that form.' : ''
}
