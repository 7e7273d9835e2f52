import type { Knex } from 'knex'
import { ROWS } from '../../cache/formats.js'
import { ConfigError } from '../../core/errors.js'
import type { Filter } from '../../core/filter.js'
import type { List } from '../../core/list.js'
import type { Facet, Measure } from '../../core/overview.js'
import type { Relation } from '../../core/relation.js'
import type { Batches, Database, Groups, Row, Run, Source, Table, Window } from '../../core/source.js'
import { type Sql, sql } from '../../dialects/sql.js'
import { toLink } from '../links.js'
import { relatedQuery } from '../related.js'
import { checkUnique, type StoredRow } from '../rows.js'
import { isBuilder } from './base/builder.js'
import { describeBase } from './base/describe.js'
import type { ModelBase } from './base/objection.js'
import { baseOrder } from './base/order.js'
import { KnexDatabase } from './database.js'
import { mapRows, reshapesRows } from './run/execute.js'
import { duplicateColumn } from './run/failures.js'
import { openStream } from './run/streams/index.js'
import { reserve } from './run/streams/reserve.js'
import type { Composer } from './sql/composer.js'
import { matching } from './sql/counts.js'
import { type Figure, facetCounts } from './sql/facets.js'
import { groupCounts, groupRows } from './sql/groups.js'
import { RowsStatement } from './sql/rows.js'
import { baseColumnsOf, select } from './sql/selection.js'
import { summary } from './sql/summary.js'
import { newShared, type Purpose, Statements } from './statements.js'
import { countRenamed, readUnlisted } from './unlisted.js'

/** The result of a Knex query, as a table. `rebuild` is the last step of an ORM's rows. */
export function knexTable(builder: Knex.QueryBuilder, list: List, run: Run, rebuild?: ModelBase['rebuild']): Table {
  const base = describeBase(builder, rebuild !== undefined)
  const option = list.fields.size > 0 && reshapesRows(base)
  if (option) throw new ConfigError(`The driver's ${option} option hides the columns that fields name. Remove it.`)
  return new KnexTable(new Statements(base, run, newShared(list)), list, rebuild)
}

/** Writes all that follows a statement's `select`, given its select list. */
type Writer = (columns: Sql, composer: Composer) => Sql

const copyOfRow = (row: StoredRow): StoredRow => ROWS.read({ ...ROWS.write([row], '') }, '')?.[0] ?? row

class KnexTable implements Table {
  readonly database: Database
  private readonly statements: Statements
  private readonly list: List
  private readonly listed: boolean
  private readonly rebuild?: ModelBase['rebuild']

  constructor(statements: Statements, list: List, rebuild?: ModelBase['rebuild']) {
    this.statements = statements
    this.list = list
    this.listed = list.fields.size > 0
    this.rebuild = rebuild
    this.database = new KnexDatabase(statements, (others) => new KnexTable(others, list, rebuild))
  }

  baseOrder() {
    return this.listed ? baseOrder(this.statements.base, this.list) : []
  }

  async read(window: Window): Promise<Row[]> {
    // SQL Server refuses to fetch no rows.
    if (window.limit === 0) return []
    const unlisted = !this.listed && (await readUnlisted(this.statements, window))
    if (unlisted) return unlisted

    let written: RowsStatement | undefined
    const read = (plainly: boolean) =>
      this.rows(window, undefined, (columns, composer) => {
        written = new RowsStatement(this.list, window, composer)
        return sql`${columns} ${written.write(plainly)}`
      })
    const rows = await read(false)
    if (rows.length === window.limit) return checkUnique(rows, this.list)
    if (written?.stoppedAtNulls) return this.read({ ...window, nearby: false })
    // A short page is the last, unless some keys hold NULL and so found no row.
    const keys = written?.keys
    const missed = keys && (await this.countOf(() => sql`from (${keys}) pwr`)) > rows.length
    return checkUnique(missed ? await read(true) : rows, this.list)
  }

  recall(window: Window, read: (table: Table) => Promise<Row[]>): Promise<Row[]> {
    return this.recalled(window, undefined, this.plainly(window), read)
  }

  reserve(connections: number) {
    return reserve(this.statements.base, this.statements.run, connections)
  }

  async stream(window: Window, size: number): Promise<Batches<Row> | undefined> {
    const { statements } = this
    const { base, run } = statements
    const { statement, composer, decode } = await this.prepare(window, undefined, this.plainly(window))
    const batches = await statements.explaining(composer, window, () => openStream(statement, base, run, size))
    return (
      batches && {
        next: async () => {
          const rows = await statements.explaining(composer, window, batches.next)
          return rows && checkUnique(await decode(rows), this.list)
        },
        close: batches.close,
      }
    )
  }

  count(filter: Filter | undefined, limit?: number): Promise<number> {
    const counting = this.countOf((composer) => {
      const all = matching(filter, composer)
      if (limit === undefined) return all
      return sql`from (select 1 as pw0 ${all} ${composer.dialect.syntax.slice(limit, 0, false)}) pwr`
    }, filter)
    return this.listed ? counting : counting.catch((error) => countRenamed(this.statements, error))
  }

  async readGroups(window: Window, groups: Groups, cap = Number.POSITIVE_INFINITY): Promise<Row[]> {
    if (window.limit === 0) return []
    const write: Writer = (columns, composer) => groupRows(columns, this.list, window, groups, cap, composer)
    return this.recalled(window, groups.column, write, (table) => table.rows(window, groups.column, write))
  }

  async countGroups(filter: Filter | undefined, groups: Groups) {
    const { rows } = await this.statements.select((composer) => groupCounts(this.list, filter, groups, composer), {
      filter,
    })
    return rows.map((row) => ({ links: { [groups.column]: toLink(row.pw0) }, total: Number(row.pw1) }))
  }

  tally(facet: Facet, filter: Filter | undefined) {
    return this.figure((composer) => facetCounts(facet, filter, this.list, composer), filter)
  }

  summarize(measures: readonly Measure[], filter: Filter | undefined) {
    return this.figure((composer) => summary(measures, filter, composer), filter)
  }

  related(relation: Relation): Table {
    const { run } = this.statements
    const query = relatedQuery(relation, run)
    if (!isBuilder(query)) return (query as Source).open(relation.list(), run)
    return new KnexTable(this.statements.of(relation), relation.list())
  }

  async finish(rows: readonly Row[]): Promise<Row[]> {
    if (!this.rebuild || rows.length === 0) return rows as Row[]
    const models = await this.rebuild(rows.map(({ origin, values }) => origin?.row ?? values))
    return rows.map((row, i) => ({ ...row, values: row.origin?.valuesOf(models[i] ?? {}) ?? row.values }))
  }

  private async figure<T>(write: (composer: Composer) => Figure<T>, filter: Filter | undefined): Promise<T> {
    const { statements } = this
    const load = async (signals = statements.run.signals) =>
      (await statements.under(signals).select((composer) => write(composer).rest, { filter })).rows
    const [{ rest, decode }, composer] = await statements.compose(write, 'name a result')
    return decode(await (statements.keeps('figures') ? statements.cached(composer.select(rest), load) : load()))
  }

  private plainly(window: Window): Writer {
    return (columns, composer) => sql`${columns} ${new RowsStatement(this.list, window, composer).write(true)}`
  }

  /** What is kept is the driver's rows, so the app's mappers run anew for each caller. */
  private recalled(
    window: Window,
    group: string | undefined,
    write: Writer,
    read: (table: KnexTable) => Promise<Row[]>,
  ): Promise<Row[]> {
    if (!this.statements.keeps('pages')) return read(this)
    return this.prepare(window, group, write, 'name a result').then(async ({ statement, decode }) => {
      let fresh: Row[] | undefined
      const stored = await this.statements.cached(statement, async (signals) => {
        fresh = await read(new KnexTable(this.statements.under(signals), this.list, this.rebuild))
        return fresh.map((row) => row.stored ?? {})
      })
      return fresh ?? decode(stored)
    })
  }

  private async countOf(from: (composer: Composer) => Sql, filter?: Filter): Promise<number> {
    const { rows } = await this.statements.select((composer) => sql`count(*) as pw0 ${from(composer)}`, { filter })
    return Number(rows[0]?.pw0)
  }

  /** A statement that reads rows, and the way from the driver's rows to ours. */
  private async prepare(window: Window, group: string | undefined, write: Writer, purpose?: Purpose) {
    const { base } = this.statements
    const [{ rest, decode }, composer] = await this.statements.compose((composer) => {
      const { columns, decode } = select(composer, this.list, window, group)
      return { rest: write(columns, composer), decode }
    }, purpose)
    return {
      statement: composer.select(rest),
      composer,
      decode: (rows: StoredRow[]) =>
        base.mapped ? mapRows(rows.map(baseColumnsOf), base).then((mapped) => decode(rows, mapped)) : decode(rows),
    }
  }

  private async rows(window: Window, group: string | undefined, write: Writer): Promise<Row[]> {
    const { statement, composer, decode } = await this.prepare(window, group, write)
    const { rows, response } = await this.statements.send(statement, composer, window)
    const twice = this.listed && response && composer.dialect.errors.duplicateIn?.(response)
    if (twice) throw duplicateColumn(twice as string)
    if (!this.statements.keeps('pages')) return decode(rows)
    // A mapper may change the JSON within a row where it stands.
    const copies = composer.base.mapped ? rows.map(copyOfRow) : rows
    return (await decode(rows)).map((row, i) => ({ ...row, stored: copies[i] }))
  }
}
