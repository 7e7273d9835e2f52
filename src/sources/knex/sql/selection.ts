import type { Field } from '../../../core/field.js'
import type { ListSettings } from '../../../core/list.js'
import type { Row, Window } from '../../../core/source.js'
import { join, raw, type Sql, sql } from '../../../dialects/sql.js'
import { codecOf } from '../../../fields/index.js'
import { toLink } from '../../links.js'
import { missingColumn, planValues, type StoredRow, selectedReader } from '../../rows.js'
import { BASE, type Composer } from './composer.js'
import { inlineCount } from './counts.js'
import { mappedValues } from './mapped-values.js'
import { selectMark } from './marks.js'

const OUR_ALIAS = /^pw(k?\d+|rank)$/

/** A row with only the base's own columns. */
export const baseColumnsOf = (row: StoredRow): StoredRow =>
  Object.fromEntries(Object.entries(row).filter(([name]) => !OUR_ALIAS.test(name)))

/** A statement's select list, and how to read the rows that it gives. */
export interface Selection {
  readonly columns: Sql
  /** Takes the driver's rows and, if the base is mapped, the same rows as the app's mapper gives them. */
  decode(rows: readonly StoredRow[], mapped?: readonly StoredRow[]): Row[]
}

/** Selects a field whose column will not do as the driver gives it. */
function exactly(field: Field, composer: Composer): Sql | undefined {
  const observed = field.path ? field : composer.observed(field)
  const isConverted = field.path !== undefined || observed.columnKind === 'money'
  const operand = isConverted ? composer.operand(field) : { column: composer.column(field.column), field: observed }
  const selected = codecOf(operand.field).select?.(composer.dialect, operand.column, operand.field)
  if (isConverted) return selected ?? operand.column
  // A mapper may change the column's own value, so there a plain copy has its use.
  return selected === operand.column && !composer.base.mapped ? undefined : selected
}

/** `group` is the column by which rows will be handed to their parents, if they will be. */
export function select(composer: Composer, list: ListSettings, window: Window, group?: string): Selection {
  const { dialect, base } = composer
  // A mapper must see whole rows under their own names, or `fields` could get round what it hides.
  const whole = !window.fields || base.mapped
  const columns = whole ? [raw(`${BASE}.*`)] : []
  const add = (expression: Sql) => {
    const alias = `pw${columns.length}`
    columns.push(sql`${expression} as ${raw(alias)}`)
    return alias
  }

  const fields = window.fields ?? [...list.fields.values()]
  const aliases = new Map<Field, string>()
  for (const field of fields) {
    const expression = exactly(field, composer) ?? (whole ? undefined : composer.column(field.column))
    if (expression) aliases.set(field, add(expression))
  }

  const linked = new Set([...(window.links ?? []), ...(group === undefined ? [] : [group])])
  const links = [...linked].map((column) => [column, add(dialect.links.selectLink(composer.column(column)))] as const)
  const linksOf = (row: StoredRow) => Object.fromEntries(links.map(([column, alias]) => [column, toLink(row[alias])]))
  const count = window.counted && inlineCount(window.filter, composer)
  const countAlias = count && add(count)
  // They come last, so that rows read with them can be decoded without.
  const marks = (window.marked ? window.order : []).map((key) => selectMark(key, composer, add))

  function plainValues(first: StoredRow): (row: StoredRow) => Pick<Row, 'values'> {
    const missing = whole && fields.find((field) => !(field.column in first))
    if (missing) throw missingColumn(missing.column)
    const theirs = Object.keys(first).filter((column) => !OUR_ALIAS.test(column))
    const toValues = planValues(theirs, fields, (field) => selectedReader(field, aliases.get(field) ?? field.column))
    return (row) => ({ values: toValues(row) })
  }

  function reshapedValues(mapped: readonly StoredRow[]): (row: StoredRow, i: number) => Pick<Row, 'values' | 'origin'> {
    const sources = fields.map((field) => ({
      field,
      column: composer.spelling(field.column),
      exact: aliases.get(field),
    }))
    return (row, i) => {
      const valuesOf = (shown: StoredRow, mayHide: boolean) =>
        mappedValues(shown, row, sources, { narrowed: window.fields !== undefined, mayHide })
      const shown = mapped[i] as StoredRow
      return { values: valuesOf(shown, false), origin: { row: shown, valuesOf: (model) => valuesOf(model, true) } }
    }
  }

  function decode(rows: readonly StoredRow[], mapped?: readonly StoredRow[]): Row[] {
    const [first] = rows
    if (!first) return []
    const valuesOf = mapped ? reshapedValues(mapped) : plainValues(first)
    const placed = (row: StoredRow, i: number) =>
      Object.assign(valuesOf(row, i), { marks: () => marks.map((read) => read(row)), links: linksOf(row) })
    const decoded: Row[] = rows.map(marks.length + links.length === 0 ? valuesOf : placed)
    if (countAlias) Object.assign(decoded[0] as Row, { total: Number(first[countAlias]) })
    return decoded
  }

  return { columns: join(columns), decode }
}
