import type { Field } from '../../core/field.js'
import type { ListSettings } from '../../core/list.js'
import type { Mark } from '../../core/position.js'
import type { SortKey } from '../../core/query.js'
import type { Row, Window } from '../../core/source.js'
import { join, raw, type Sql, sql } from '../../dialects/sql.js'
import { codecs } from '../../fields/index.js'
import { toLink } from '../links.js'
import { markValue, missingColumn, planValues, type StoredRow } from '../rows.js'
import { BASE, type Composer } from './composer.js'
import { inlineCount } from './rows-statement.js'

const OUR_ALIAS = /^pw(k?\d+|rank)$/

/** A statement's select list, and how to read the rows that it gives. */
export interface Selection {
  readonly columns: Sql
  decode(stored: readonly StoredRow[]): Row[]
}

export function select(composer: Composer, list: ListSettings, window: Window): Selection {
  const columns = window.fields ? [] : [raw(`${BASE}.*`)]
  const add = (expression: Sql) => {
    const alias = `pw${columns.length}`
    columns.push(sql`${expression} as ${raw(alias)}`)
    return alias
  }

  const fields = window.fields ?? [...list.fields.values()]
  const aliases = new Map<Field, string>()
  for (const field of fields) {
    const exact = codecs[field.type].select
    if (exact) aliases.set(field, add(exact(composer.dialect, composer.column(field.column))))
    else if (window.fields) aliases.set(field, add(composer.column(field.column)))
  }

  const marks = (window.marked ? window.order : []).map((key) => {
    const parts = composer.dialect.selectMark(composer.sortColumn(key), key.undeclared ? undefined : key.field.type)
    const [value = '', rank = value] = parts.map((part) => add(part as Sql))
    return (row: StoredRow) => toMark(key, row[value], row[rank])
  })

  const links = (window.links ?? []).map(
    (column) => [column, add(composer.dialect.selectLink(composer.column(column)))] as const,
  )
  const linksOf = (row: StoredRow) => Object.fromEntries(links.map(([column, alias]) => [column, toLink(row[alias])]))

  const count = window.counted && inlineCount(window.filter, composer)
  const countAlias = count && add(count)

  function decode(stored: readonly StoredRow[]): Row[] {
    const [first] = stored
    if (!first) return []
    const missing = !window.fields && fields.find((field) => !(field.column in first))
    if (missing) throw missingColumn(missing.column)
    const theirs = Object.keys(first).filter((column) => !OUR_ALIAS.test(column))
    const toValues = planValues(theirs, fields, (field) => aliases.get(field) ?? field.column)
    const total = countAlias ? Number(first[countAlias]) : undefined
    if (marks.length + links.length === 0) return stored.map((row) => ({ values: toValues(row), total }))
    return stored.map((row) => ({
      values: toValues(row),
      marks: () => marks.map((read) => read(row)),
      links: linksOf(row),
      total,
    }))
  }

  return { columns: join(columns), decode }
}

function toMark(key: SortKey, selected: unknown, rank: unknown): Mark {
  const value = markValue(key, selected)
  const stored = rank ?? selected
  if (value === null) return { value }
  if (typeof stored === 'bigint')
    return { value, stored: Number.isSafeInteger(Number(stored)) ? Number(stored) : String(stored) }
  return typeof stored === 'string' || typeof stored === 'number' ? { value, stored } : { value }
}
