import type { Knex } from 'knex'
import type { Filter } from '../../core/filter.js'
import type { SortKey } from '../../core/query.js'
import type { Dialect } from '../../dialects/dialect.js'
import { dialectFor } from '../../dialects/index.js'
import { connect, join, NOTHING, raw, type Sql, sql } from '../../dialects/sql.js'
import { compile, type Scope } from '../../filters/compile.js'
import { asSubquery, moveCtes, sibling } from './builder.js'

/** The base query's alias. Our own names are lowercase letters and digits, which name mappers leave alone. */
export const BASE = 'pw'

/** Puts one statement together round a base query. */
export class Composer {
  readonly dialect: Dialect
  /** The result columns that the statement names, as the database spells them, each with the list's spelling. */
  readonly named = new Map<string, string>()
  readonly builder: Knex.QueryBuilder

  constructor(base: Knex.QueryBuilder) {
    this.dialect = dialectFor(base.client.driverName)
    this.builder = sibling(base)
  }

  /** The columns of the table that has this alias. */
  scope(alias = BASE): Scope {
    return { dialect: this.dialect, column: (name) => sql`${raw(alias)}.${this.identifier(name)}` }
  }

  /** A builder as a table in a FROM clause. */
  table(query: Knex.QueryBuilder, alias = BASE): Sql {
    const subquery = asSubquery(query)
    if (this.dialect.hoistsCtes) moveCtes(subquery, this.builder)
    return sql`${subquery} ${raw(alias)}`
  }

  where(filter: Filter | undefined, ...more: (Sql | undefined)[]): Sql {
    const conditions = [filter && compile(filter, this.scope()), ...more].filter((condition) => condition !== undefined)
    return conditions.length > 0 ? sql` where ${connect(conditions, 'and')}` : NOTHING
  }

  orderBy(order: readonly SortKey[]): Sql {
    const terms = order.map((key) => {
      const column = this.scope().column(key.field.column)
      const direction = raw(key.descending ? 'desc' : 'asc')
      const native = this.dialect.nullsAreLargest === key.descending ? 'first' : 'last'
      if (!key.nulls || key.nulls === native || !key.field.nullable) return sql`${column} ${direction}`
      return this.dialect.orderNulls(column, direction, key.nulls)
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

  // Knex's own `??` would read " as " and "." in a name.
  private identifier(name: string): Sql {
    const { client } = this.builder
    const quoted: string = client.wrapIdentifier(name, this.builder.queryContext())
    this.named.set(quoted.slice(1, -1), name)
    if (!quoted.includes('?')) return raw(quoted)
    return sql`${client.raw(client.positionBindings('?') === '?' ? quoted : quoted.replaceAll('?', '\\?'))}`
  }
}
