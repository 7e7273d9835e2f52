// What the engine knows of the app's query. A fast path runs only where this description proves it safe.
import { ConfigError } from '../core/errors.js'
import type { SqlFilter } from '../core/filter.js'
import type { JunctionColumns } from '../core/relation.js'
import type { Source } from '../core/source.js'
import type { StoredRow } from '../rows/values.js'
import type { Volatility } from '../sql-text/analysis.js'
import type { ResultColumn } from '../sql-text/select-list.js'
import { raw, type Sql } from '../sql-text/tag.js'
import type { Driver } from './driver.js'

/** One term of the base's ORDER BY. It has no column if it is an expression. */
export interface OrderTerm {
  readonly column?: string
  readonly descending: boolean
  readonly nulls?: 'first' | 'last'
}

/** A base query, described once for each call. */
export interface BaseQuery {
  readonly driver: Driver
  /** Its SQL, fit to stand between brackets in a FROM clause. */
  readonly subquery: Sql
  /** `subquery` without its lock, for a statement that must lock no rows, such as a count. */
  readonly unlocked: Sql

  readonly volatility: Volatility
  /**
   * Whether it only filters and joins named tables: no grouping, bound, lock or unknown function. Such a query costs only
   * the rows that are read of it, and a statement may read it twice to the same effect.
   */
  readonly isSimpleSelect: boolean
  /** Whether a column of its result may be an expression, rather than a column of a table. */
  readonly computes: boolean
  /** Whether it is a UNION, INTERSECT or EXCEPT. */
  readonly isCompound: boolean
  readonly hasJoins: boolean
  /** Whether FROM names one table or subquery, and nothing is joined to it. */
  readonly hasOneTable: boolean
  /** The name in FROM, if that is surely a table's and the query reads no other. */
  readonly table?: string
  /** Its own LIMIT and OFFSET, if it has either. One that is not a number is SQL. */
  readonly bounds?: { readonly limit?: unknown; readonly offset?: unknown }
  /** Its lock in SQL's words: `{ mode: 'for update', wait: 'skip locked' }`. */
  readonly lock?: { readonly mode: string; readonly wait?: string; readonly namesTables: boolean }

  /** A name as the database spells it, in quotes: `createdAt` may give `"created_at"`. */
  quote(name: string): string
  /** A table's name in quotes, where `quote` knows only the result's columns. */
  quoteTable?(name: string): string
  columns(): readonly ResultColumn[]
  orderBy(): readonly OrderTerm[]
  /** The app's whole query with these bounds in place of its own. */
  withBounds(limit: number, offset: number): Sql

  readonly rewrites?: Rewrites
  /** The two queries that it joins, if it is a relation's through a junction. */
  readonly junction?: { readonly related: BaseQuery; readonly pairs: BaseQuery; readonly columns: JunctionColumns }
  /** `select <rest>` beneath the WITH clauses that this base and `others` gave up, where a subquery may have none. */
  hoistCtes?(rest: Sql, others: readonly BaseQuery[]): Sql
  /** Runs a named filter's `where` on the library's own builder. `column` refers to a column of the result. */
  namedFilter?(filter: SqlFilter, column: (name: string) => Sql, context: unknown): Sql
  /** `select * from <table> where <condition>` as the library's own builder, for an app's `count` function. */
  toBuilder?(table: Sql, condition: Sql | undefined, others: readonly BaseQuery[], timeout?: number): unknown
  /** The driver's rows as the app's own query would give them, if the two differ. */
  mapRows?(rows: StoredRow[]): Promise<StoredRow[]>
  /** Where `mapRows` puts each column, if the library tells. */
  readonly shape?: RowShape
  /** An ORM's last step, for the rows that become items: its models, hooks and graphs. */
  finishRows?(rows: StoredRow[]): Promise<StoredRow[]>
}

/** The rows of a library that has its own names for a result's columns, and may nest them: `album.title`. */
export interface RowShape {
  /** The keys that lead to a column in a row, or `undefined` if rows have no such column. */
  pathOf(column: string): readonly string[] | undefined
  /** The column that shows what the SQL calls `source`, if one does. */
  columnFor(source: string): string | undefined
}

/** Ways to change a simple select from within. They only make statements quicker, so a base may do without. */
export interface Rewrites {
  /** Whether its select list holds subqueries, which some databases run even for rows that nobody reads. */
  hasSubqueries(): boolean
  /** The base without the subqueries that none of these columns comes from, or `undefined` if none can go. */
  selecting(columns: readonly string[]): Sql | undefined
  /** The base with a join, which `write` makes from the sources of these result columns; `undefined` if one has none. */
  joining(columns: readonly string[], write: (sources: readonly string[]) => Sql): Sql | undefined
  /** The base with one more column of its table. */
  adding(column: Sql): Sql
}

/** A source whose rows come from a SQL query. */
export interface SqlSource extends Source {
  /** Describes its query. With a `host`, as a relation's query has, it runs on the host's connection or transaction. */
  describe(host?: BaseQuery): BaseQuery
}

export const isSqlSource = (source: Source): source is SqlSource => 'describe' in source

/** A relation's query from another library than its host's. Its SQL runs on the host's driver. */
export function onHost(base: BaseQuery, host: BaseQuery | undefined): BaseQuery {
  if (!host) return base
  const [own, hosts] = [base.driver.dialect, host.driver.dialect]
  if (own.syntax.lexing !== hosts.syntax.lexing)
    throw new ConfigError(`The base query is for ${own.name}, but must run beside one for ${hosts.name}.`)
  return { ...base, driver: host.driver }
}

/** A quoted name as a piece of SQL, in which a `?` is not taken for a placeholder. */
export function identifier(base: BaseQuery, name: string): Sql {
  const quoted = base.quote(name)
  return raw(base.driver.dialect.syntax.numbersParameters ? quoted.replaceAll('?', '\\?') : quoted)
}

/** A name as the database spells it, without quotes. */
export const spelling = (base: BaseQuery, name: string): string => base.quote(name).slice(1, -1)

/** Makes a test of whether two names, each perhaps dotted, mean the same to the database. */
export function sameName({ quote }: Pick<BaseQuery, 'quote'>): (a: string | undefined, b: string) => boolean {
  const spelt = (name: string) => name.split('.').map(quote).join().toLowerCase()
  return (a, b) => a !== undefined && (a === b || spelt(a) === spelt(b))
}

/** Text that is equal for bases whose results have the same columns. Their conditions make no difference to it. */
export function shapeOf({ driver, subquery: { text }, isCompound }: BaseQuery): string {
  const head = text.split(' where ', 1)[0] as string
  return `${driver.identity()} ${isCompound || /\(\s*select\b|'/i.test(head) ? text : head}`
}
