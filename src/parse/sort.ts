import { ConfigError, RequestError } from '../core/errors.js'
import type { SortKey } from '../core/query.js'
import { isBlank, isRecord } from '../util/values.js'
import { show } from '../util/wording.js'
import { overLimit, type ParamContext } from './param-context.js'
import { follow, isShownField, resolveField } from './whitelist.js'

interface Term {
  name: string
  descending?: boolean
  /** Where the client itself would put NULLs. The field's own `nulls` beats it. */
  nulls?: 'first' | 'last'
}

/** A request's sort, whose names are not yet checked. `descending` is for the terms that have no direction. */
export interface SortRequest {
  readonly param: string
  readonly terms: readonly Term[]
  readonly descending: boolean
}

const DIRECTIONS = new Map([
  ['asc', false],
  ['desc', true],
])

const SPELLINGS = 'Write name, -name, name:desc or name,desc.'

const direction = (word: string) => DIRECTIONS.get(word.trim().toLowerCase())

const invalid = (param: string, problem: string) => new RequestError('invalid_sort', param, `"${param}" ${problem}`)

/** Reads `order`: whether keys with no direction descend. */
export function readOrder(values: readonly unknown[], param: string): boolean {
  const directions = new Set(values.map((value) => (typeof value === 'string' ? direction(value) : undefined)))
  if (directions.size <= 1 && !directions.has(undefined)) return directions.has(true)
  throw invalid(param, `must be asc or desc, not ${show(values.length > 1 ? values : values[0])}.`)
}

/** Reads every spelling of a sort. */
export const readSort = (values: readonly unknown[], descending: boolean, reading: ParamContext): SortKey[] =>
  resolveSort(readSortTerms(values, reading), descending, reading)

/** Checks a sort's names. `descending` is for those that have no direction. */
export function resolveSort(terms: readonly Term[], descending: boolean, reading: ParamContext): SortKey[] {
  const keys = new Map<string, SortKey>()
  for (const term of terms) {
    if (keys.has(term.name)) continue
    const { sortKeys } = reading.list.limits
    if (keys.size === sortKeys) throw overLimit(reading.param, 'keys', sortKeys)
    const { via, field } = resolveField(term.name, 'sort', reading)
    if (field.type === 'json' || field.type === 'array')
      throw new ConfigError(`${reading.param}: "${term.name}" is declared '${field.type}', which has no order.`)
    const key = { name: term.name, field, descending: term.descending ?? descending, nulls: field.nulls ?? term.nulls }
    // A missing row reads as NULLs, whatever its own list promises.
    keys.set(term.name, via.length > 0 ? { ...key, via, field: { ...field, nullable: true } } : key)
  }
  return [...keys.values()]
}

export function readSortTerms(values: readonly unknown[], reading: ParamContext): Term[] {
  const terms: Term[] = []
  for (const value of values) {
    if (isRecord(value)) {
      terms.push(...termsIn(value, reading))
      continue
    }
    if (typeof value !== 'string') throw invalid(reading.param, `takes text, not ${show(value)}. ${SPELLINGS}`)
    for (const token of restorePlus(value).split(',')) {
      const text = token.trim()
      const turn = isShownField(text, 'sort', reading) ? undefined : direction(text)
      if (turn !== undefined) direct(terms.at(-1), turn, value, reading.param)
      else if (text) terms.push(readTerm(text, reading))
    }
  }
  return terms
}

/** Reads `{ total: 'desc' }`, and through a relation, `{ album: { title: 'asc' } }`. */
function termsIn(object: Record<string, unknown>, reading: ParamContext, via: readonly string[] = []): Term[] {
  const { list, param } = reading
  const entries = Object.entries(object).filter(([, value]) => !isBlank(value))
  if (entries.length > list.limits.sortKeys) throw overLimit(param, 'keys', list.limits.sortKeys)
  return entries.flatMap(([key, value]) => {
    const path = [...via, key]
    if (isRecord(value) && follow(path, 'sort', reading).length === path.length) return termsIn(value, reading, path)
    const descending = typeof value === 'string' ? direction(value) : undefined
    if (descending !== undefined) return [{ name: path.join('.'), descending }]
    throw invalid(param, `gives ${show(path.join('.'))} the direction ${show(value)}, which is not asc or desc.`)
  })
}

// An unencoded + arrives as a space. After a comma that is told from mere spacing only by the company of other signs.
function restorePlus(sort: string): string {
  const signed = /^[ +-]|, ?[+-]/.test(sort) && !/\b(asc|desc)\b/i.test(sort)
  return signed ? sort.replace(/(^|,) (?=[\w.]+(?:,|$))/g, '$1+') : sort
}

function readTerm(text: string, reading: ParamContext): Term {
  const { param } = reading
  const signed = text[0] === '-' || text[0] === '+'
  const term: Term = { name: signed ? text.slice(1).trim() : text, descending: signed ? text[0] === '-' : undefined }
  if (isShownField(term.name, 'sort', reading)) return term
  const cut = Math.max(term.name.lastIndexOf(':'), term.name.lastIndexOf(' '))
  if (cut >= 0) {
    const turn = direction(term.name.slice(cut + 1))
    if (turn === undefined) throw invalid(param, `has ${show(text)}, whose direction is not asc or desc. ${SPELLINGS}`)
    direct(term, turn, text, param)
    term.name = term.name.slice(0, cut).trim().replace(/ ?:$/, '')
  }
  if (!/^[^+-]/.test(term.name)) throw invalid(param, `has ${show(text)}, which names no field. ${SPELLINGS}`)
  return term
}

function direct(term: Term | undefined, descending: boolean, text: string, param: string): void {
  if (!term) throw invalid(param, `has a direction but no field in ${show(text)}. ${SPELLINGS}`)
  if (term.descending === !descending) throw invalid(param, `gives one field both directions in ${show(text)}.`)
  term.descending = descending
}
