import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { codecs } from '../../fields/index.js'
import { readTerms } from '../../parse/search.js'
import { findAllowed, findField } from '../../parse/whitelist.js'
import { isBlank, isRecord } from '../../util/values.js'
import { show } from '../../util/wording.js'
import type { Test } from '../grid/filters.js'
import type { Columns } from './columns.js'
import { contains, isEmpty, type ParamFilters } from './conditions.js'
import { asRecord, entriesOf, isFlag, valuesOf } from './wire.js'

/** The search box, and the column, fixed and grouped searches. */
export function readSearches(
  params: Params,
  columns: Columns,
  list: ListSettings,
): ProtocolRequest & { filters: ParamFilters[] } {
  const sent = params.nested('search')
  const box = isRecord(sent) ? sent : {}
  const plain = params.all('search').filter((value) => !isRecord(value))
  const searchIn = list.search.filter((name) => {
    // Were a column able to switch off the search of a hidden field, the rows would tell that the field exists.
    if (findField(name, list)?.hidden && !findAllowed(name, list)) return true
    const showing = columns.all.filter((column) => column.name === name)
    return showing.length === 0 || showing.some((column) => column.searchable)
  })

  const filters = [...columnSearches(columns, list), ...groupSearches(box, columns, list)]
  const isRegex = isFlag(box.regex, true) && !isBlank(box.value)
  if (isRegex)
    filters.push({ param: 'search', filters: anyEquals(searchIn, exactText(box.value, 'search'), list), trusted: true })
  const search = [...plain, isRegex ? '' : box.value, ...fixedTerms(box, 'search')].filter((value) => !isBlank(value))
  return { filters, search, searchIn: list.search.length > 0 ? searchIn : undefined }
}

function columnSearches(columns: Columns, list: ListSettings): ParamFilters[] {
  return columns.all.flatMap(({ name, sent, param: column }) => {
    if (name === undefined) return []
    const param = `${column}[search]`
    const search = asRecord(sent.search, param)
    const conditions: Test[] = fixedTerms(search, param).map((term) => contains(name, term, list))
    if (!isBlank(search.value)) {
      const exact = isFlag(search.regex, true) ? exactText(search.value, param) : undefined
      conditions.push(
        exact === undefined ? contains(name, search.value, list) : exact ? [name, '=', exact] : isEmpty(name, list),
      )
    }
    return conditions.map((filters) => ({ param, filters }))
  })
}

/** A search of several columns at once: each word must occur in one of them. */
function groupSearches(box: Record<string, unknown>, columns: Columns, list: ListSettings): ParamFilters[] {
  const param = 'search'
  return [...entriesOf(box.groups, param), ...entriesOf(box.groupsFixed, param)].flatMap(([, member]) => {
    const group = asRecord(member, param)
    const names = new Set(valuesOf(group.columns).flatMap((index) => columns.at(index, param).name ?? []))
    if (names.size === 0 || isBlank(group.term)) return []
    const fields = [...names].join()
    return [
      {
        param,
        filters: readTerms([sendable(group.term, param)], { list, param }).map((term) => [fields, 'like', term]),
      },
    ]
  })
}

function fixedTerms(search: Record<string, unknown>, param: string): unknown[] {
  const terms = entriesOf(search.fixed, param).map(([, member]) => asRecord(member, param).term)
  return terms.filter((term) => !isBlank(term)).map((term) => sendable(term, param))
}

// DataTables sends a function as the word, and a RegExp as its source between slashes.
function sendable(term: unknown, param: string): unknown {
  const isCode =
    term === 'function' || (typeof term === 'string' && /^\/\^.*\/[a-z]*$|^\/.*\$\/[a-z]*$|^\/.+\/i$/.test(term))
  if (!isCode) return term
  throw new RequestError(
    'invalid_value',
    param,
    `"${param}" has the term ${show(term)}, which is code that only a browser can run. Search for text.`,
  )
}

/** The text that `^text$` stands for. Any other regular expression is refused. */
function exactText(value: unknown, param: string): string {
  const inner =
    typeof value === 'string' && value.length >= 2 && value[0] === '^' && value.endsWith('$')
      ? value.slice(1, -1)
      : undefined
  const escaped = /\\([^a-z\d])/gi
  if (inner !== undefined && !/[\\^$*+?()[\]{}|]/.test(inner.replace(escaped, ''))) return inner.replace(escaped, '$1')
  const message = `"${param}" is the regular expression ${show(value)}. Regex search is not supported, except ^text$ for an exact match.`
  throw new RequestError('invalid_value', param, message)
}

/** Equality on each of the fields that can hold the text. */
function anyEquals(names: readonly string[], text: string, list: ListSettings): Test {
  const able = names.filter((name) => {
    const field = findField(name, list)
    return field && codecs[field.type].read(text, field) !== undefined && (field.values?.includes(text) ?? true)
  })
  return able.length > 0
    ? [able.join(), '=', text]
    : [[...list.fields.values()].find(({ type }) => type !== 'json' && type !== 'array')?.name, 'in', []]
}
