// Follows each column of a select back to its table, through aliases, joins, subqueries, CTEs and views.

import { type FromItem, readSelect, type Select } from '../../sql-text/select.js'
import { pathOf, type Tokens } from '../../sql-text/tokens.js'
import type { Catalogue } from '../catalogue/index.js'
import type { Table } from '../catalogue/types.js'
import { Joined, type Source } from './joined.js'
import { type Rows, rowsOfTable, type Traced, UNKNOWN_ROWS } from './rows.js'

type Ctes = ReadonlyMap<string, () => Promise<Rows>>

export async function trace(tokens: Tokens, catalogue: Catalogue, outer: Ctes = new Map()): Promise<Rows> {
  const select = readSelect(tokens)
  if (!select) return UNKNOWN_ROWS
  const ctes = new Map(outer)
  for (const [name, body] of select.ctes) {
    const earlier = new Map(ctes).set(name, async () => UNKNOWN_ROWS)
    ctes.set(name, () => trace(body, catalogue, earlier))
  }
  const sources: Source[] = []
  for (const item of select.from) sources.push({ ...item, rows: await rowsOf(item, catalogue, ctes) })
  return project(select, new Joined(select, sources, catalogue.same))
}

async function rowsOf({ table: path, subquery }: FromItem, catalogue: Catalogue, ctes: Ctes): Promise<Rows> {
  if (subquery) return trace(subquery, catalogue, ctes)
  const cte = path?.length === 1 && ctes.get(path[0] as string)
  if (cte) return cte()
  const table = path && (await catalogue.table(path))
  return table ? traceTable(table, catalogue) : UNKNOWN_ROWS
}

/** A view's rows are those of its definition. Where that tells nothing, the catalogue still knows a column's type. */
export async function traceTable(table: Table, catalogue: Catalogue): Promise<Rows> {
  const listed = rowsOfTable(table)
  const defined = table.definition && (await trace(table.definition, catalogue))
  if (!defined || defined.hasOthers || defined.columns.length !== listed.columns.length) return listed
  const columns = listed.columns.map((column, i) =>
    defined.columns[i]?.origin ? { ...defined.columns[i], name: column.name } : column,
  )
  return {
    columns,
    isUnique: (some) => defined.isUnique(new Set(defined.columns.filter((_, i) => some.has(columns[i] as Traced)))),
  }
}

/** The rows that a select list makes of joined ones. */
function project({ outputs, groups, distinct, limited }: Select, joined: Joined): Rows {
  const shown = new Map<Traced, Traced | undefined>()
  let hasOthers = false
  function show(name: string, source: Traced | undefined): void {
    const indexable = source?.indexable && !groups && !distinct && !limited
    shown.set({ name, origin: source?.origin, nullable: source && joined.nullabilityOf(source), indexable }, source)
  }
  for (const { name = '', path } of outputs) {
    if (path?.at(-1) !== '*') show(name, joined.find(path))
    else
      for (const { rows } of joined.sourcesOf(path)) {
        hasOthers ||= Boolean(rows.hasOthers)
        for (const column of rows.columns) show(column.name, column)
      }
  }

  const columns = [...shown.keys()]
  return {
    columns,
    hasOthers,
    isUnique(some) {
      const sources = [...some].flatMap((column) => shown.get(column) ?? [])
      const known = joined.decidedBy(sources)
      const isKnown = (column?: Traced) => column && (some.has(column) || known.has(shown.get(column) ?? column))
      const grouping = groups
        ?.map(pathOf)
        .map((path) => joined.find(path) ?? columns.find(({ name }) => name === path?.join()))
      if (grouping?.every(isKnown) || (distinct && !hasOthers && columns.every(isKnown))) return true
      const unique = joined.isUnique(sources)
      const isUnsure = sources.length < some.size || limited || grouping?.includes(undefined)
      return unique || (isUnsure ? undefined : unique)
    },
  }
}
