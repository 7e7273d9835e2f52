import { checkOptions } from '../core/check-options.js'
import { ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Protocol, ProtocolRequest } from '../core/protocol.js'
import type { Params } from '../core/query.js'
import { overLimit } from '../parse/param-context.js'
import { checkPath, findField } from '../parse/whitelist.js'
import { cameAsArray } from '../request/param-values.js'
import { arrayOf, BOOLEAN, objectOf, parameter, STRING } from '../response/schemas.js'
import { valueAt } from '../util/values.js'
import { isName, isNameOrFunction } from './common.js'

/** The options of `select2()`. */
export interface Select2Options {
  /** The field that an option shows, or a function of the item. */
  text: string | { of(item: Record<string, unknown>): string }['of']
  /** The field that is an option's value. Default: the list's key. */
  id?: string
}

/** The reply of `select2()`. */
export interface Select2Reply {
  results: { id: string; text: string }[]
  pagination: { more: boolean }
}

/**
 * Backs a Select2 with `ajax: { url }` and nothing more. `?ids=1,2` gives preselected options.
 * @example artists.with({ protocol: select2({ text: 'name' }) })
 */
export function select2(options: Select2Options): Protocol<Select2Reply> {
  checkOptions('select2()', options, {
    text: [isNameOrFunction, "a field's name or a function"],
    id: [isName, "a field's name"],
  })
  const { text } = options
  if (!text) throw new ConfigError("select2() needs the field to show: select2({ text: 'name' }).")
  const textFields = typeof text === 'string' ? [text] : []
  const idOf = (list: ListSettings) => options.id ?? list.key[0]?.name ?? ''

  return {
    name: 'select2',
    params: { search: ['term', 'q', 'search'], fields: [], includes: [] },
    defaults: { defaultSize: 30 },
    fixed: { firstPage: 1, count: 'none' },
    ignoredParams: ['_', '_type'],
    links: false,
    check(list) {
      if (!options.id && list.key.length !== 1)
        throw new ConfigError('select2(): the key is not one field. Name one that is unique in `id`.')
      for (const name of [idOf(list), ...textFields]) checkPath('select2()', name, 'select', list)
    },
    read: (params, list) => ({
      ...preselected(params, idOf(list), list),
      searchIn: list.search.length === 0 && textFields.length > 0 ? textFields : undefined,
      fields: textFields.length > 0 ? [idOf(list), ...textFields] : undefined,
    }),
    describe: () => ({
      reply: objectOf({
        results: arrayOf(objectOf({ id: STRING, text: STRING })),
        pagination: objectOf({ more: BOOLEAN }),
      }),
      parameters: [
        parameter('term', 'The text to search for.', STRING),
        parameter('ids', 'Just these options, separated by commas.', STRING),
      ],
    }),
    write: (page, { list }) => ({
      results: page.items.map((item) => ({
        id: textAt(item, idOf(list)),
        text: typeof text === 'string' ? textAt(item, text) : String(text(item as Record<string, unknown>)),
      })),
      pagination: { more: !page.last },
    }),
  }
}

function preselected(params: Params, id: string, list: ListSettings): ProtocolRequest {
  const sent = params.all('ids')
  if (sent.length === 0) return {}
  // A text id may hold a comma, and can then be sent as `ids[]`.
  const literal = findField(id, list)?.type === 'string' && (sent.length > 1 || cameAsArray(params, 'ids'))
  const split = (value: unknown) =>
    typeof value === 'string'
      ? value
          .split(',')
          .map((part) => part.trim())
          .filter(Boolean)
      : [value]
  const ids = literal ? sent : sent.flatMap(split)
  if (ids.length > list.maxSize) throw overLimit('ids', 'values', list.maxSize)
  return { size: list.maxSize, filters: [{ param: 'ids', filters: [id, 'in', ids], trusted: true }] }
}

function textAt(item: unknown, name: string): string {
  const value = valueAt(item, name)
  if (value === undefined)
    throw new ConfigError(
      `select2(): an item has no "${name}". Keep that field in what \`map\` returns, and do not hide it.`,
    )
  return String(value ?? '')
}
