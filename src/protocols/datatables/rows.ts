import { hasMethod, isRecord, valueAt } from '../../util/values.js'

/** The options of `dataTables()`, which say how items become the table's rows. */
export interface DataTablesOptions {
  /** For a table whose columns have no `data`: the field at each position, or `null` for none. Rows are then arrays. */
  columns?: readonly (string | null)[]
  /** The field that gives each `<tr>` its id, or a function of the item. */
  rowId?: string | { of(item: Record<string, unknown>): string }['of']
  /** Fields that hold trusted HTML, and are not escaped. */
  html?: readonly string[]
  /** `false` turns escaping off, for a table that renders every column as text itself. Default: `true`. */
  escape?: boolean
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

// DataTables sets these through the DOM, not as HTML.
const ROW_PROPERTIES = ['DT_RowId', 'DT_RowClass', 'DT_RowAttr', 'DT_RowData']

const toEntity = (character: string) => ENTITIES[character] ?? character

/** Leaves quotes alone, so that a message stays readable in the widget's default `alert`. */
export const escapeMarkup = (text: string): string => text.replace(/[&<>]/g, toEntity)

export function rowWriter(options: DataTablesOptions): (item: unknown) => unknown {
  const { columns, rowId } = options
  const trusted = new Set([...ROW_PROPERTIES, ...(options.html ?? [])])

  function escaped(value: unknown, path: string): unknown {
    if (trusted.has(path)) return value
    if (typeof value === 'string') return value.replace(/[&<>"']/g, toEntity)
    if (Array.isArray(value)) return value.map((member) => escaped(member, path))
    if (!isRecord(value) || value instanceof Date) return value
    if (hasMethod(value, 'toJSON')) return escaped(JSON.parse(JSON.stringify(value)), path)
    return Object.fromEntries(
      Object.entries(value).map(([name, member]) => [name, escaped(member, path ? `${path}.${name}` : name)]),
    )
  }

  return (item) => {
    const safe = options.escape === false ? item : escaped(item, '')
    const row = columns ? columns.map((name) => (name === null ? null : (valueAt(safe, name) ?? null))) : safe
    if (!rowId) return row
    const id = typeof rowId === 'string' ? valueAt(item, rowId) : rowId(item as Record<string, unknown>)
    return { ...(row as object), DT_RowId: id === undefined || id === null ? undefined : String(id) }
  }
}
