import type { Field } from '../../../core/field.js'
import type { ListSettings } from '../../../core/list.js'
import type { Row, Window } from '../../../core/source.js'
import { join, raw, type Sql, sql } from '../../../dialects/sql.js'
import { codecs } from '../../../fields/index.js'
import { toLink } from '../../links.js'
import { missingColumn, planValues, type StoredRow } from '../../rows.js'
import { BASE, type Composer } from './composer.js'
import { inlineCount } from './counts.js'
import { selectMark } from './marks.js'

const OUR_ALIAS = /^pw(k?\d+|rank)$/

/** What a statement gave: its rows after the app's mappers, and the driver's own response. */
export interface Outcome {
  readonly rows: StoredRow[]
  readonly response: unknown
}

/** A statement's select list, and how to read the rows that it gives. */
interface Selection {
  readonly columns: Sql
  decode(outcome: Outcome): Row[]
}

/** `group` is the column by which rows will be handed to their parents, if they will be. */
export function select(composer: Composer, list: ListSettings, window: Window, group?: string): Selection {
  const { dialect } = composer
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
    if (exact) aliases.set(field, add(exact(dialect, composer.column(field.column))))
    else if (window.fields) aliases.set(field, add(composer.column(field.column)))
  }

  const marks = (window.marked ? window.order : []).map((key) => selectMark(key, composer, add))
  const linked = new Set([...(window.links ?? []), ...(group === undefined ? [] : [group])])
  const links = [...linked].map((column) => [column, add(dialect.links.selectLink(composer.column(column)))] as const)
  const linksOf = (row: StoredRow) => Object.fromEntries(links.map(([column, alias]) => [column, toLink(row[alias])]))
  const caseAlias =
    group !== undefined && dialect.links.ignoresCase && add(dialect.links.ignoresCase(composer.column(group)))
  const count = window.counted && inlineCount(window.filter, composer)
  const countAlias = count && add(count)

  function decode({ rows, response }: Outcome): Row[] {
    const [first] = rows
    if (!first) return []
    const missing = !window.fields && fields.find((field) => !(field.column in first))
    if (missing) throw missingColumn(missing.column)
    const theirs = Object.keys(first).filter((column) => !OUR_ALIAS.test(column))
    const toValues = planValues(theirs, fields, (field) => aliases.get(field) ?? field.column)
    const total = countAlias ? Number(first[countAlias]) : undefined
    if (marks.length + links.length === 0) return rows.map((row) => ({ values: toValues(row), total }))
    return rows.map((row) => ({
      values: toValues(row),
      marks: () => marks.map((read) => read(row, response)),
      links: linksOf(row),
      anyCase: Boolean(caseAlias && Number(row[caseAlias])),
      total,
    }))
  }

  return { columns: join(columns), decode }
}
