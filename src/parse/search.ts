import { ConfigError, RequestError } from '../core/errors.js'
import type { Filter } from '../core/filter.js'
import { show } from '../core/wording.js'
import { joinPresent, or, through } from '../filters/ast.js'
import { matching } from '../filters/operators.js'
import { advice } from './condition.js'
import { overLimit, type ParamContext } from './param-context.js'
import { resolveField } from './whitelist.js'

const PHRASE_OR_WORD = /["“„]([^"“”]*)["”“]|\S+/g

/** The words and quoted phrases of a search. */
export function readTerms(values: readonly unknown[], { list: { limits }, param }: ParamContext): string[] {
  for (const value of values) {
    if (typeof value !== 'object' && !/[\0\p{Surrogate}]/u.test(String(value))) continue
    throw new RequestError('invalid_value', param, `"${param}" takes text, not ${show(value)}.${advice(value)}`)
  }
  const text = values.join(' ')
  if (text.length > limits.searchLength) throw overLimit(param, 'characters', limits.searchLength)
  const terms = Array.from(text.matchAll(PHRASE_OR_WORD), ([word, phrase]) =>
    // An opening quote with no partner is a phrase still being typed.
    phrase === undefined ? word.replace(/^["“„](?=.)/, '') : phrase,
  ).filter((term) => term.trim())
  if (terms.length > limits.searchWords) throw overLimit(param, 'words', limits.searchWords)
  return terms
}

export const cannotSearch = (name: string): ConfigError =>
  new ConfigError(
    `search: "${name}" is JSON, which has no one text. Declare the \`path\` to search as a field of its own.`,
  )

/** Every term must occur in one of the named fields. */
export function searchFilter(
  terms: readonly string[],
  names: readonly string[],
  reading: ParamContext,
): Filter | undefined {
  if (terms.length === 0) return undefined
  const fields = names.map((name) => resolveField(name, 'filter', { ...reading, trusted: true }))
  const document = fields.find(({ field }) => field.type === 'json')
  if (document) throw cannotSearch(document.field.name)
  const like = { wrap: reading.list.like.wrap }
  return joinPresent(
    'and',
    terms.map((term) => or(fields.map(({ via, field }) => through(via, matching(field, term, 'any', like))))),
  )
}
