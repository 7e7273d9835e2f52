import { ConfigError, RequestError } from '../core/errors.js'
import type { Filter } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import { joinPresent, or, through } from '../filters/ast.js'
import { matching } from '../filters/operators.js'
import { isUnspaced, wordsIn } from '../text/words.js'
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

export function searchedFields(names: readonly string[], reading: ParamContext): FieldPath[] {
  const fields = names.map((name) => resolveField(name, 'filter', { ...reading, trusted: true }))
  const document = fields.find(({ field }) => field.type === 'json')
  if (document) throw cannotSearch(document.field.name)
  return fields
}

/** Which letters a list's search takes for the same. */
export const searchOptions = ({ fullText, like }: ListSettings) => ({
  caseSensitive: false,
  anyApostrophe: true,
  ...(fullText ? { ignoreAccents: true, wrap: undefined } : { ignoreAccents: like.ignoreAccents, wrap: like.wrap }),
})

/** Every term must occur in one of the fields. */
export function searchFilter(
  terms: readonly string[],
  fields: readonly FieldPath[],
  reading: ParamContext,
): Filter | undefined {
  const { list } = reading
  const like = searchOptions(list)
  const anywhere = (text: string) =>
    or(fields.map(({ via, field }) => through(via, matching(field, text, 'any', like))))
  const words = list.fullText ? [...new Set(terms.flatMap((term) => wordsIn(term.normalize())))] : []
  // Under `fullText` too, a search that has no word, such as an emoji, is looked for as it is.
  if (words.length === 0) return joinPresent('and', terms.map(anywhere))
  checkPhrases(words, reading)
  const spaced = words.filter((word) => !isUnspaced(word))
  return joinPresent('and', [...wordTests(spaced, fields, list), ...words.filter(isUnspaced).map(anywhere)])
}

/** Every word must begin a word in one of the fields. */
function wordTests(words: readonly string[], fields: readonly FieldPath[], list: ListSettings): Filter[] {
  const tests = words.map((word) => {
    const pattern = { pieces: ['', word, ''], caseSensitive: false, ignoreAccents: true, atWordStart: true }
    return or(fields.map(({ via, field }) => through(via, { kind: 'match', field, pattern })))
  })
  // A protocol may search fields of its own choosing, which the index does not hold.
  const isIndexed = fields.every(({ via, field }) => via.length === 0 && list.search.includes(field.name))
  if (words.length === 0 || !isIndexed) return tests
  const sameAs = list.search.every((name) => fields.some(({ field }) => field.name === name)) ? tests : []
  return [{ kind: 'hint', words, key: list.key, sameAs }, ...tests]
}
