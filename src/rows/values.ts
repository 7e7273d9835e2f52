import { ConfigError } from '../core/errors.js'
import { type Field, isDerived, type Json, type Value } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import type { SortKey } from '../core/query.js'
import type { Row } from '../core/source.js'
import { isRounded } from '../fields/codec.js'
import { codecOf } from '../fields/index.js'
import { isZeroDate } from '../fields/times.js'

/** A row as a driver or an array holds it. */
export type StoredRow = Record<string, unknown>

const isString = (value: unknown) => typeof value === 'string'

/** The JSON form of what a field's column holds. */
export function writeValue(field: Field, stored: unknown): Json {
  if (stored === null || stored === undefined) return null
  const value = codecOf(field).write(stored, field)
  if (value !== undefined) return value
  const mend =
    field.type === 'integer' && isRounded(Number(stored)) ? "Declare it 'bigint'." : 'Declare the type that it holds.'
  throw new ConfigError(
    `The field "${field.name}" is declared '${field.type}', but its column holds a value that is not. ${mend}`,
  )
}

/** A column's value as an item shows it, where a zero date is `null`. */
export function itemValue(field: Field, stored: unknown): Json {
  const value = writeValue(field, stored)
  return (field.type === 'date' || field.type === 'datetime') && isZeroDate(value) ? null : value
}

/** An item's value, from what a statement selected for the field. */
export function selectedValue(field: Field, selected: unknown): Json {
  const { decode } = codecOf(field)
  return itemValue(field, decode ? decode(selected) : selected)
}

/** Reads an item's value from one column of each row. Most values are plain text and whole numbers, which need no codec. */
export function selectedReader(field: Field, column: string): (row: StoredRow) => Json {
  const isFinal = field.type === 'string' ? isString : field.type === 'integer' ? Number.isSafeInteger : undefined
  return (row) => {
    const value = row[column]
    return isFinal?.(value) ? (value as Json) : selectedValue(field, value)
  }
}

/** A sort key's value, for a cursor. A NULL that the list rules out would make the walk lose rows. */
export function sortValueOf({ name, field }: SortKey, stored: unknown): Value | null {
  const value = writeValue(field, stored) as Value | null
  if (value !== null || field.nullable) return value
  throw new ConfigError(
    `The field "${name}" holds NULL, though it is the key or says nullable: false. Choose another key, or remove that promise.`,
  )
}

export function missingColumn(column: string, relation?: string): ConfigError {
  if (relation) {
    return new ConfigError(
      `The result of the relation "${relation}" has no column "${column}". Select it, or mend the \`to\` or \`column\` that names it.`,
    )
  }
  return new ConfigError(
    `The base query's result has no column "${column}". Select it, or mend the \`column\` or \`from\` that names it; to sort by default on another, set defaultSort.`,
  )
}

type Reader = (stored: StoredRow) => unknown

/** Plans how to turn stored rows with these columns into values, keeping the columns' order. */
export function planValues(
  columns: readonly string[],
  fields: readonly Field[],
  readerOf: (field: Field) => Reader,
): (stored: StoredRow) => Row['values'] {
  const steps = new Map<string, Reader>()
  for (const column of columns) {
    let isTaken = false
    for (const field of fields) {
      const shows = field.column === column && !isDerived(field)
      if (shows) steps.set(field.name, readerOf(field))
      isTaken ||= shows || field.name === column
    }
    if (!isTaken) steps.set(column, (stored) => stored[column])
  }
  for (const field of fields) if (!steps.has(field.name)) steps.set(field.name, readerOf(field))
  const [names, readers] = [[...steps.keys()], [...steps.values()]]
  return (stored) => {
    const values: Row['values'] = {}
    for (let i = 0; i < names.length; i++) values[names[i] as string] = (readers[i] as Reader)(stored)
    return values
  }
}

/** A value that is equal for rows with equal keys. */
export function keyOf(values: Row['values'], { key }: ListSettings): unknown {
  return key.length === 1 ? values[key[0]?.name ?? ''] : JSON.stringify(key.map((field) => values[field.name]))
}

export function checkUnique(rows: Row[], list: ListSettings): Row[] {
  if (list.key.length === 0 || new Set(rows.map((row) => keyOf(row.values, list))).size === rows.length) return rows
  const key = list.key.map((field) => `"${field.name}"`).join(', ')
  throw new ConfigError(
    `The key ${key} repeats within a page, as it does after a to-many join. Use whereExists or a relation in place of the join, or set \`key\` to fields that are unique together.`,
  )
}
