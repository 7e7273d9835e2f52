import type { Field } from '../../core/field.js'
import type { ListSettings } from '../../core/list.js'
import type { Row, Window } from '../../core/source.js'
import { join, raw, type Sql, sql } from '../../dialects/sql.js'
import { codecs } from '../../fields/index.js'
import { missingColumn, planValues, type StoredRow } from '../rows.js'
import { BASE, type Composer } from './composer.js'

const OUR_ALIAS = /^pw\d+$/

/** A statement's select list, and how to read the rows that it gives. */
export interface Selection {
  readonly columns: Sql
  decode(stored: readonly StoredRow[]): Row[]
}

export function select(composer: Composer, list: ListSettings, window: Window): Selection {
  const scope = composer.scope()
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
    if (exact) aliases.set(field, add(exact(composer.dialect, scope.column(field.column))))
    else if (window.fields) aliases.set(field, add(scope.column(field.column)))
  }

  function decode(stored: readonly StoredRow[]): Row[] {
    const [first] = stored
    if (!first) return []
    const missing = !window.fields && fields.find((field) => !(field.column in first))
    if (missing) throw missingColumn(missing.column)
    const theirs = Object.keys(first).filter((column) => !OUR_ALIAS.test(column))
    const toValues = planValues(theirs, fields, (field) => aliases.get(field) ?? field.column)
    return stored.map((row) => ({ values: toValues(row) }))
  }

  return { columns: join(columns), decode }
}
