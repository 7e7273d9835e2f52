// An app's mapper may rename, change or drop a row's columns. Fields follow their columns through that.
import { type Field, isDerived } from '../core/field.js'
import type { Row } from '../core/source.js'
import { itemValue, missingColumn, type StoredRow, selectedValue } from './values.js'

/** Where a field stands in the driver's row. */
interface FieldSource {
  readonly field: Field
  /** Its column, as the database spells it. */
  readonly column: string
  /** Our own alias for it, if the driver would spoil the column. */
  readonly exact?: string
}

const letters = (name: string) => name.toLowerCase().replace(/[^\p{L}\d]/gu, '')

/** Whether a mapper that parses whatever looks like JSON has made an array or an object of a text such as `[1]`. */
const isTextReadAsJson = ({ type }: Field, stored: unknown, shown: unknown) =>
  (type === 'string' || type === 'enum') &&
  typeof shown === 'object' &&
  shown !== null &&
  typeof stored === 'string' &&
  /^[[{]/.test(stored)

/** The name that a mapper gave to a column: the list's, the same letters in another style, or the one at its index. */
function shownName({ field, column }: FieldSource, shown: StoredRow, stored: StoredRow): string | undefined {
  if (field.column in shown) return field.column
  const names = Object.keys(shown)
  const restyled = names.find((name) => letters(name) === letters(column) && (name === column || !(name in stored)))
  if (restyled !== undefined) return restyled
  const columns = Object.keys(stored)
  const sameIndex = names[columns.indexOf(column)]
  if (sameIndex === undefined || stored[column] === null || shown[sameIndex] !== stored[column]) return undefined
  return columns.some((other) => letters(other) === letters(sameIndex)) ? undefined : sameIndex
}

/**
 * The values of a row that the driver gave as `stored` and a mapper as `shown`. With `narrowed` they are the fields
 * alone. With `mayHide`, a field that the mapper drops is kept out of the item; otherwise only a NULL may be dropped.
 */
export function mappedValues(
  shown: StoredRow,
  stored: StoredRow,
  sources: readonly FieldSource[],
  { narrowed, mayHide }: { narrowed: boolean; mayHide: boolean },
): Row['values'] {
  const found = sources.map((source) => ({ ...source, name: shownName(source, shown, stored) }))
  const values: Row['values'] = {}
  for (const [name, value] of narrowed ? [] : Object.entries(shown)) {
    const declared = found.filter((source) => source.name === name && !isDerived(source.field))
    // This keeps a field's index among the columns.
    for (const { field } of declared) values[field.name] = null
    if (declared.length === 0) values[name] = value
  }
  for (const { field, column, exact, name } of found) {
    const own = stored[exact ?? column]
    if (field.aggregate) values[field.name] = selectedValue(field, own)
    else if (name !== undefined) {
      const isParsed = field.type === 'json' && typeof shown[name] === 'object' && !(shown[name] instanceof Uint8Array)
      const isOwn = (exact && shown[name] !== null && !isParsed) || isTextReadAsJson(field, own, shown[name])
      values[field.name] = isOwn ? selectedValue(field, own) : itemValue(field, shown[name])
    } else if (own === undefined || (own !== null && !mayHide && !narrowed)) {
      throw missingColumn(field.column)
    } else {
      const enumerable = own === null && !mayHide
      Object.defineProperty(values, field.name, {
        value: selectedValue(field, own),
        enumerable,
        writable: true,
        configurable: true,
      })
    }
  }
  return values
}
