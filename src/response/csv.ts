// A CSV file's columns and lines, as RFC 4180 has them.
import type { Grouping } from '../core/aggregations.js'
import { ConfigError } from '../core/errors.js'
import type { FieldType } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import type { ListQuery } from '../core/query.js'
import { COUNT } from '../parse/groups.js'
import { findField } from '../parse/whitelist.js'
import { isRecord, valueAt } from '../util/values.js'
import { choices, show } from '../util/wording.js'
import { cellWriter } from './csv-cells.js'
import type { CsvOptions } from './csv-options.js'
import type { Mapper } from './items.js'

/** A file's first text, and the lines for each batch of items. */
export interface LineWriter {
  readonly head: string
  lines(items: readonly unknown[]): string
}

/** The columns of a file whose options name none. */
export const defaultColumns = ({ list, fieldNames }: ListQuery): readonly string[] =>
  fieldNames ?? [...list.fields.values()].filter((field) => !field.hidden).map((field) => field.name)

/** The key of an item that holds a column: `album` for `album.title`. */
export const rootOf = (column: string): string => column.split('.', 1)[0] as string

/** The columns of a file of groups, with the type of each. A field of the same name may have another type. */
function groupColumns({ groups, measures }: Grouping): Map<string, FieldType> {
  return new Map<string, FieldType>([
    ...groups.map(({ name, field, period }) => [name, period ? 'string' : field.type] as const),
    [COUNT, 'integer'],
    ...measures.map(
      ({ name, field, aggregate }) =>
        [name, aggregate === 'min' || aggregate === 'max' ? field.type : 'number'] as const,
    ),
  ])
}

export function csvWriter(query: ListQuery, options: CsvOptions): LineWriter {
  const { bom = true, delimiter = ',', headers = true, decimal = '.', timeZone } = options
  const style = { delimiter, decimal, timeZone }
  const ofGroups = query.grouping && groupColumns(query.grouping)
  // `columns` names the keys of rows, which groups do not have.
  const columns = ofGroups ? undefined : options.columns
  const names = ofGroups ? [...ofGroups.keys()] : (columns ?? defaultColumns(query))
  const cells = names.map((name) => {
    const write = cellWriter(ofGroups?.get(name) ?? findField(name, query.list)?.type, style)
    const isPath = name.includes('.')
    return (item: Record<string, unknown> | undefined) =>
      write(isPath && item?.[name] === undefined ? valueAt(item, name) : item?.[name])
  })

  function line(item: unknown): string {
    let text = ''
    for (let i = 0; i < cells.length; i++) text += (i > 0 ? delimiter : '') + cells[i]?.(item as never)
    // Parsers skip an empty line.
    return `${text || '""'}\r\n`
  }

  const titleOf = (name: string) => (isRecord(headers) && Object.hasOwn(headers, name) ? String(headers[name]) : name)
  const titles = names.map(titleOf).map(cellWriter('string', style))
  let unchecked = columns?.filter((name) => !query.list.fields.has(name))
  return {
    head: (bom ? '\ufeff' : '') + (headers ? `${titles.join(delimiter)}\r\n` : ''),
    lines(items) {
      if (unchecked) checkKeys(unchecked, items, query.list)
      unchecked = undefined
      return items.map(line).join('')
    },
  }
}

/** Refuses a column that none of `items` has, as a misspelt one would be written empty. */
function checkKeys(columns: readonly string[], items: readonly unknown[], list: ListSettings): void {
  function has(item: unknown, name: string): boolean {
    if (typeof item !== 'object' || item === null) return false
    if (name in item) return true
    if (!(rootOf(name) in item)) return false
    // A JSON value may lack a key that later ones have. The fields of a relation are declared.
    if (!list.relations.has(rootOf(name)) || findField(name, list)?.hidden === false) return true
    return ![valueAt(item, name)].flat(Number.POSITIVE_INFINITY).includes(undefined)
  }
  const missing = columns.find((name) => !items.some((item) => has(item, name)))
  if (missing !== undefined)
    throw new ConfigError(
      `columns: the items have no key "${missing}". ${choices(missing, Object.keys(items[0] ?? {}))}`,
    )
}

/**
 * Wraps `map` so that it fails if it gives new keys in place of a column's, whose values the file would lose.
 * A `map` may still leave a column out, or add keys beside the columns.
 * @param keysOf Gives the keys that hold the file's columns.
 */
export function keepingColumns(map: Mapper, keysOf: () => readonly string[]): Mapper {
  let given: readonly string[] | undefined
  let wanted: readonly string[] | undefined

  function check(item: unknown): unknown {
    if (item === null || item === undefined) return item
    const isObject = typeof item === 'object'
    const lost = wanted?.find((key) => !isObject || !(key in item))
    if (lost === undefined) return item
    const added = isObject ? Object.keys(item).find((key) => !given?.includes(key)) : item
    if (added === undefined) return item
    throw new ConfigError(
      `map gives ${show(added)} but no "${lost}", which is a column of the file. Give an object, and name its keys in \`columns\`.`,
    )
  }

  return async (row) => {
    given ??= Object.getOwnPropertyNames(row)
    wanted ??= keysOf().filter((key) => given?.includes(key))
    return check(await map(row))
  }
}
