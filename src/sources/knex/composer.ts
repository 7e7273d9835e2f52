import type { Knex } from 'knex'
import type { Filter } from '../../core/filter.js'
import type { SortKey } from '../../core/query.js'
import type { Dialect } from '../../dialects/dialect.js'
import { dialectFor } from '../../dialects/index.js'
import { connect, join, NOTHING, raw, type Sql, sql } from '../../dialects/sql.js'
import { compile, type Scope } from '../../filters/compile.js'
import { asSubquery, moveCtes, precompile, sibling } from './builder.js'

/** The base query's alias. Our own names are lowercase letters and digits, which name mappers leave alone. */
export const BASE = 'pw'

/** Puts one statement together round a base query. */
export class Composer {
  readonly dialect: Dialect
  /** The result columns that the statement names, as the database spells them, each with the list's spelling. */
  readonly named = new Map<string, string>()
  readonly builder: Knex.QueryBuilder
  private readonly subqueries = new Map<Knex.QueryBuilder, Sql>()

  constructor(base: Knex.QueryBuilder) {
    this.dialect = dialectFor(base.client.driverName)
    this.builder = sibling(base)
  }

  /** The columns of the table that has this alias. */
  scope(alias = BASE): Scope {
    return { dialect: this.dialect, column: (name) => this.column(name, alias) }
  }

  column(name: string, alias = BASE): Sql {
    return sql`${raw(alias)}.${this.identifier(name)}`
  }

  sortColumn(key: SortKey): Sql {
    return this.column(key.field.column)
  }

  /** A builder as a table in a FROM clause. It is compiled once, however often a statement reads it. */
  table(query: Knex.QueryBuilder, alias = BASE): Sql {
    const subquery = this.subqueries.get(query) ?? this.compileSubquery(query)
    this.subqueries.set(query, subquery)
    return sql`${subquery} ${raw(alias)}`
  }

  condition(filter: Filter | undefined): Sql | undefined {
    return filter && compile(filter, this.scope())
  }

  /** Where a key's NULLs come in its own direction. */
  nullsOf(key: SortKey): 'first' | 'last' {
    return key.nulls ?? (this.dialect.nullsAreLargest === key.descending ? 'first' : 'last')
  }

  movesNulls(key: SortKey): boolean {
    return key.field.nullable && this.nullsOf(key) !== this.nullsOf({ ...key, nulls: undefined })
  }

  orderBy(order: readonly SortKey[]): Sql {
    const terms = order.map((key) => {
      const [column, direction] = [this.sortColumn(key), raw(key.descending ? 'desc' : 'asc')]
      return this.movesNulls(key)
        ? this.dialect.orderNulls(column, direction, this.nullsOf(key))
        : sql`${column} ${direction}`
    })
    return terms.length > 0 ? sql` order by ${join(terms)}` : NOTHING
  }

  toRaw({ text, bindings }: Sql): Knex.Raw {
    return this.builder.client.raw(text, bindings)
  }

  /** The statement, given all that follows its `select`. A builder, unlike raw SQL, gives plain rows on every driver. */
  select(rest: Sql): Knex.QueryBuilder {
    return this.builder.select(this.toRaw(rest))
  }

  private compileSubquery(query: Knex.QueryBuilder): Sql {
    const subquery = asSubquery(query)
    if (this.dialect.hoistsCtes) moveCtes(subquery, this.builder)
    return sql`(${precompile(subquery)})`
  }

  // Knex's own `??` would read " as " and "." in a name.
  private identifier(name: string): Sql {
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
