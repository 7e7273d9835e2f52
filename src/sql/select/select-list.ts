import type { Field } from '../../core/field.js'
import type { Row, Window } from '../../core/source.js'
import { codecOf } from '../../fields/index.js'
import { toJoinKey } from '../../rows/join-keys.js'
import { mappedValues } from '../../rows/mapped-values.js'
import { planShapedValues } from '../../rows/shaped-values.js'
import { missingColumn, planValues, type StoredRow, selectedReader } from '../../rows/values.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { spelling } from '../base-query.js'
import { aggregateOperand } from './aggregate-field.js'
import { BASE, columnAlias, isOurColumn } from './aliases.js'
import type { CompileContext } from './context.js'
import { inlineCount } from './count.js'
import { selectSortValue } from './sort-values.js'

/** A statement's select list, and how to read the rows that it gives. */
export interface SelectList {
  readonly columns: Sql
  /** Takes the driver's rows and, if the base maps its rows, the same rows as the app's mapper gives them. */
  decode(rows: readonly StoredRow[], mapped?: readonly StoredRow[]): Row[]
}

/** An expression for a field whose column the driver would spoil, such as `cast(pw."price" as text)`. */
function exactly(field: Field, context: CompileContext): Sql | undefined {
  const { table, dialect, base } = context
  if (field.aggregate)
    return aggregateOperand(field, table, context, (value) =>
      codecOf(field).select?.(dialect, value.column, value.field),
    ).column
  const observed = field.path ? field : table.observed(field)
  const isConverted =
    field.path !== undefined ||
    observed.columnKind === 'money' ||
    (field.type === 'array' && observed.columnKind === 'set')
  const operand = isConverted ? table.operand(field) : { column: table.column(field.column), field: observed }
  const selected = codecOf(operand.field).select?.(dialect, operand.column, operand.field)
  if (isConverted) return selected ?? operand.column
  // A mapper may change the column's own value, so there a plain copy has its use.
  return selected === operand.column && !base.mapRows ? undefined : selected
}

/** `pw.*, cast(pw."price" as text) as pw1, …`: the fields, then join keys, the count and sort values if they are wanted. */
export function selectList(window: Window, context: CompileContext): SelectList {
  const { dialect, base, list, table } = context
  // A mapper must see whole rows under their own names, or `fields` could get round what it hides.
  const whole = !window.fields || base.mapRows !== undefined
  const columns = whole ? [raw(`${BASE}.*`)] : []
  const add = (expression: Sql) => {
    const alias = columnAlias(columns.length)
    columns.push(sql`${expression} as ${raw(alias)}`)
    return alias
  }

  const fields = window.fields ?? [...list.fields.values()]
  const aliases = new Map<Field, string>()
  for (const field of fields) {
    const expression = exactly(field, context) ?? (whole ? undefined : table.column(field.column))
    if (expression) aliases.set(field, add(expression))
  }

  const joinColumns = [...new Set(window.joinColumns)].map(
    (column) => [column, add(dialect.joinKeys.select(table.column(column)))] as const,
  )
  const count = window.counted && inlineCount(window.filter, context)
  const countAlias = count && add(count)
  // These come last, so that cached rows that were read with them can be decoded without.
  const sortValues = (window.withSortValues ? window.order : []).map((key) => selectSortValue(key, context, add))

  function plainValues(first: StoredRow): (row: StoredRow) => Pick<Row, 'values'> {
    const missing = whole && fields.find((field) => !(field.column in first))
    if (missing) throw missingColumn(missing.column)
    const theirs = Object.keys(first).filter((column) => !isOurColumn(column))
    const toValues = planValues(theirs, fields, (field) => selectedReader(field, aliases.get(field) ?? field.column))
    return (row) => ({ values: toValues(row) })
  }

  function reshapedValues(mapped: readonly StoredRow[]): (row: StoredRow, i: number) => Pick<Row, 'values' | 'origin'> {
    const sources = fields.map((field) => ({ field, column: spelling(base, field.column), exact: aliases.get(field) }))
    return (row, i) => {
      const valuesOf = (shown: StoredRow, mayHide: boolean) =>
        mappedValues(shown, row, sources, { narrowed: window.fields !== undefined, mayHide })
      const shown = mapped[i] as StoredRow
      return { values: valuesOf(shown, false), origin: { row: shown, valuesOf: (model) => valuesOf(model, true) } }
    }
  }

  function shapedValues(mapped: readonly StoredRow[]): (row: StoredRow, i: number) => Pick<Row, 'values'> {
    const placed = fields.map((field) => ({
      field,
      stored: aliases.get(field) ?? spelling(base, field.column),
      path: base.shape?.pathOf(field.column),
    }))
    const toValues = planShapedValues(window.fields ? [] : Object.keys(mapped[0] ?? {}), placed)
    return (row, i) => ({ values: toValues(row, mapped[i] as StoredRow) })
  }

  function decode(rows: readonly StoredRow[], mapped?: readonly StoredRow[]): Row[] {
    const [first] = rows
    if (!first) return []
    const valuesOf = mapped ? (base.shape ? shapedValues : reshapedValues)(mapped) : plainValues(first)
    const withExtras = (row: StoredRow, i: number) =>
      Object.assign(valuesOf(row, i), {
        sortValues: () => sortValues.map((read) => read(row)),
        joinKeys: Object.fromEntries(joinColumns.map(([column, alias]) => [column, toJoinKey(row[alias])])),
      })
    const decoded: Row[] = rows.map(sortValues.length + joinColumns.length === 0 ? valuesOf : withExtras)
    if (countAlias) Object.assign(decoded[0] as Row, { total: Number(first[countAlias]) })
    return decoded
  }

  return { columns: join(columns), decode }
}
