import { ConfigError, RequestError } from '../core/errors.js'
import type { Filter } from '../core/filter.js'
import { joinPresent, or, through } from '../filters/ast.js'
import { matching } from '../filters/operators.js'
import { wordsIn } from '../text/words.js'
import { show } from '../util/wording.js'
import { advice } from './condition.js'
import { overLimit, type ParamContext } from './param-context.js'
import { type FieldPath, resolveField } from './whitelist.js'

const PHRASE_OR_WORD = /["“„]([^"“”]*)["”“]|\S+/g

function checkText(values: readonly unknown[], { list: { limits }, param }: ParamContext): void {
  for (const value of values) {
    if (typeof value !== 'object' && !/[\0\p{Surrogate}]/u.test(String(value))) continue
    throw new RequestError('invalid_value', param, `"${param}" takes text, not ${show(value)}.${advice(value)}`)
  }
  if (values.join(' ').length > limits.searchLength) throw overLimit(param, 'characters', limits.searchLength)
}

export function checkPhrases(phrases: readonly string[], reading: ParamContext): void {
  checkText(phrases, reading)
  const { searchWords } = reading.list.limits
  if (phrases.length > searchWords) throw overLimit(reading.param, 'words', searchWords)
}

/** The words and quoted phrases of a search. */
export function readTerms(values: readonly unknown[], reading: ParamContext): string[] {
  checkText(values, reading)
  const terms = Array.from(values.join(' ').matchAll(PHRASE_OR_WORD), ([word, phrase]) =>
    // An opening quote with no partner is a phrase still being typed.
    phrase === undefined ? word.replace(/^["“„](?=.)/, '') : phrase,
  ).filter((term) => term.trim())
  checkPhrases(terms, reading)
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
  const { list } = reading
  if (list.fullText) return wordFilter(terms, fields, reading)
  const like = { wrap: list.like.wrap, ignoreAccents: list.like.ignoreAccents }
  return joinPresent(
    'and',
    terms.map((term) => or(fields.map(({ via, field }) => through(via, matching(field, term, 'any', like))))),
  )
}

/** Every word of the terms must begin a word in one of the fields. */
function wordFilter(terms: readonly string[], fields: readonly FieldPath[], reading: ParamContext): Filter | undefined {
  const { list } = reading
  const words = [...new Set(terms.flatMap((term) => wordsIn(term.normalize())))]
  if (words.length === 0) return undefined
  checkPhrases(words, reading)
  const tests = words.map((word) => {
    const pattern = { pieces: ['', word, ''], caseSensitive: false, ignoreAccents: true, atWordStart: true }
    return or(fields.map(({ via, field }) => through(via, { kind: 'match', field, pattern })))
  })
  // A protocol may search fields of its own choosing, which the index does not hold.
  const isIndexed = fields.every(({ via, field }) => via.length === 0 && list.search.includes(field.name))
  const sameAs = list.search.every((name) => fields.some(({ field }) => field.name === name)) ? tests : []
  return joinPresent('and', [isIndexed ? { kind: 'hint', words, key: list.key, sameAs } : undefined, ...tests])
}
