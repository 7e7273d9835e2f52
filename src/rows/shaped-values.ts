// A library such as Drizzle decodes each column, and nests some in objects. A field's `column` is then a path in the row.
import { type Field, isDerived } from '../core/field.js'
import type { Row } from '../core/source.js'
import { isRecord } from '../util/values.js'
import { itemValue, missingColumn, planValues, type StoredRow, selectedReader } from './values.js'

/** Where a field stands in the driver's row, and in the library's. */
interface PlacedField {
  readonly field: Field
  /** Its column as the database spells it, or our own alias for it. */
  readonly stored: string
  /** `undefined` if the library's rows have no such column. */
  readonly path: readonly string[] | undefined
}

const descend = (row: StoredRow, path: readonly string[]): unknown =>
  path.reduce<unknown>((holder, key) => (isRecord(holder) ? holder[key] : undefined), row)

/** Text and documents are shown as the library decoded them. Other values are read as stored, which loses no digits. */
function readerOf({ field, stored, path = [] }: PlacedField): (row: StoredRow, shown: StoredRow) => unknown {
  const readStored = selectedReader(field, stored)
  if (isDerived(field) || (field.type !== 'string' && field.type !== 'json')) return readStored
  return (row, shown) => {
    const value = descend(shown, path)
    if (field.type === 'string') return typeof value === 'string' ? value : readStored(row)
    const isParsed = typeof value === 'object' && value !== null && !(value instanceof Uint8Array)
    return isParsed ? itemValue(field, value) : readStored(row)
  }
}

/**
 * Plans how to turn a row that the driver gave as `row`, and the library as `shown`, into values. `keys` are those of
 * the library's rows that items keep. A nested column stays in its object too, in its JSON form, unless it is hidden.
 */
export function planShapedValues(
  keys: readonly string[],
  placed: readonly PlacedField[],
): (row: StoredRow, shown: StoredRow) => Row['values'] {
  const missing = placed.find(({ path }) => !path)
  if (missing) throw missingColumn(missing.field.column)
  const fields = placed.map(({ field }) => field)
  const readers = placed.map((one) => ({ name: one.field.name, read: readerOf(one) }))
  // This sets each field's place among the columns. Its value follows.
  const inOrder = planValues(keys, fields, () => () => null)
  const nested = placed
    .flatMap(({ field, path = [] }) =>
      path.length > 1 && !isDerived(field) ? [{ field, parents: path.slice(0, -1), key: path.at(-1) as string }] : [],
    )
    .sort((a, b) => Number(a.field.hidden) - Number(b.field.hidden))

  return (row, shown) => {
    const values = inOrder(shown)
    for (const { name, read } of readers) values[name] = read(row, shown)
    for (const { field, parents, key } of nested) {
      const holder = descend(shown, parents)
      if (!isRecord(holder)) continue
      if (field.hidden) delete holder[key]
      else holder[key] = values[field.name]
    }
    return values
  }
}
