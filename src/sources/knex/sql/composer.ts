import type { Knex } from 'knex'
import type { Filter } from '../../../core/filter.js'
import type { SortKey } from '../../../core/query.js'
import { pathName, type Relation } from '../../../core/relation.js'
import type { Run } from '../../../core/source.js'
import type { Dialect } from '../../../dialects/dialect.js'
import { dialectFor } from '../../../dialects/index.js'
import { connect, join, NOTHING, raw, type Sql, sql } from '../../../dialects/sql.js'
import { compile, type Scope } from '../../../filters/compile.js'
import { mixedSources, relatedQuery } from '../../related.js'
import { asSubquery, hoistCtes, hosted, isBuilder, precompile, sibling, valuesIn } from '../base/builder.js'
import { isStreamed, lean } from '../base/shape.js'

/** The base query's alias. Our own names are lowercase letters and digits, which name mappers leave alone. */
export const BASE = 'pw'

/** Puts one statement together round a base query. */
export class Composer {
  readonly dialect: Dialect
  /** The result columns that the statement names, as the database spells them, each with the list's spelling. */
  readonly named = new Map<string, string>()
  /** The name of the relation that each alias stands for. */
  readonly relations = new Map<string, string>()
  readonly builder: Knex.QueryBuilder
  readonly base: Knex.QueryBuilder
  private readonly run: Run
  private readonly joined = new Map<string, string>()
  private readonly subqueries = new Map<unknown, Sql>()

  constructor(base: Knex.QueryBuilder, run: Run) {
    this.dialect = dialectFor(base.client.driverName)
    this.builder = sibling(base)
    this.base = base
    this.run = run
  }

  column(name: string, alias = BASE): Sql {
    return sql`${raw(alias)}.${this.identifier(name)}`
  }

  /** A builder as a table in a FROM clause. */
  table(query: Knex.QueryBuilder): Sql {
    return sql`${this.subquery(query, () => query)} ${raw(BASE)}`
  }

  /** The base as a table, for a statement that reads only these of its columns. */
  leanTable(needed: readonly string[]): Sql {
    const helps = this.dialect.plans.subqueries !== 'dropped' && isStreamed(this.base)
    return this.table(helps ? lean(this.base, needed) : this.base)
  }

  condition(filter: Filter | undefined): Sql | undefined {
    return filter && compile(filter, this.scope(BASE))
  }

  relatedBuilder(relation: Relation): Knex.QueryBuilder {
    const query = relatedQuery(relation, this.run)
    if (!isBuilder(query)) throw mixedSources(relation)
    return hosted(query, this.base)
  }

  relatedTable(relation: Relation, alias: string): Sql {
    return sql`${this.subquery(relation, () => this.relatedBuilder(relation))} ${raw(alias)}`
  }

  /** The alias of the table that a sort reaches by these relations, or `own` if by none. */
  joinAlias(via: readonly Relation[], own = BASE): string {
    const relation = via.at(-1)
    if (!relation) return own
    const alias = this.joined.get(pathName(via)) ?? this.newAlias(relation)
    this.joined.set(pathName(via), alias)
    return alias
  }

  sortColumn({ via = [], field }: SortKey, own = BASE): Sql {
    return this.column(field.column, this.joinAlias(via, own))
  }

  /** Where a key's NULLs come in its own direction. */
  nullsOf(key: SortKey): 'first' | 'last' {
    return key.nulls ?? (this.dialect.syntax.nullsAreLargest === key.descending ? 'first' : 'last')
  }

  movesNulls(key: SortKey): boolean {
    return key.nulls !== undefined && key.field.nullable && key.nulls !== this.nullsOf({ ...key, nulls: undefined })
  }

  orderBy(order: readonly SortKey[], own = BASE): Sql {
    const terms = order.map((key) => {
      const [column, direction] = [this.sortColumn(key, own), raw(key.descending ? 'desc' : 'asc')]
      return this.movesNulls(key)
        ? this.dialect.syntax.orderNulls(column, direction, this.nullsOf(key))
        : sql`${column} ${direction}`
    })
    return terms.length > 0 ? sql` order by ${join(terms)}` : NOTHING
  }

  /** Numbers the rows that share a value of `column`, from 1. */
  rank(column: string, order: readonly SortKey[], own = BASE): Sql {
    return sql`row_number() over (partition by ${this.column(column, own)}${this.orderBy(order, own)}) as pwrank`
  }

  /** Whether a statement can hold these parts so many times, with room to spare in the limit on values. */
  fits(parts: readonly (Sql | undefined)[], times: number): boolean {
    let values = 0
    for (const part of parts) for (const binding of part?.bindings ?? []) values += valuesIn(binding)
    return values * times <= this.dialect.syntax.maxParameters / 2
  }

  toRaw({ text, bindings }: Sql): Knex.Raw {
    return this.builder.client.raw(text, bindings)
  }

  /** The statement, given all that follows its `select`. A builder, unlike raw SQL, gives plain rows on every driver. */
  select(rest: Sql): Knex.QueryBuilder {
    return this.builder.select(this.toRaw(rest))
  }

  private scope(alias: string): Scope {
    return {
      dialect: this.dialect,
      column: (name) => this.column(name, alias),
      related: (relation) => {
        const inner = this.newAlias(relation)
        return { table: this.relatedTable(relation, inner), scope: this.scope(inner) }
      },
    }
  }

  private newAlias(relation: Relation): string {
    const alias = `${BASE}${this.relations.size + 1}`
    this.relations.set(alias, relation.name)
    return alias
  }

  /** A query is compiled once, however often a statement reads it. */
  private subquery(key: unknown, query: () => Knex.QueryBuilder): Sql {
    const known = this.subqueries.get(key)
    if (known) return known
    const subquery = asSubquery(query())
    const compiled = sql`(${precompile(this.dialect.syntax.hoistsCtes ? hoistCtes(subquery, this.builder) : subquery)})`
    this.subqueries.set(key, compiled)
    return compiled
  }

  // Knex's own `??` would read " as " and "." in a name.
  identifier(name: string): Sql {
    const { client } = this.builder
    const quoted: string = client.wrapIdentifier(name, this.builder.queryContext())
    this.named.set(quoted.slice(1, -1), name)
    if (!quoted.includes('?')) return raw(quoted)
    return sql`${client.raw(client.positionBindings('?') === '?' ? quoted : quoted.replaceAll('?', '\\?'))}`
  }
}

export function where(...conditions: (Sql | undefined)[]): Sql {
  const present = conditions.filter((condition) => condition !== undefined)
  return present.length > 0 ? sql` where ${connect(present, 'and')}` : NOTHING
}
