import type { Knex } from 'knex'
import { QueryError } from '../../../core/errors.js'
import { Sql } from '../../../dialects/sql.js'

/** A comment at the end must not swallow the bracket that follows. */
export const endingSafely = (query: Sql): Sql =>
  /--|# /.test(query.text) ? new Sql(`${query.text}\n`, query.bindings) : query

/** A builder's SQL and values. */
export function compiled(builder: Knex.QueryBuilder): Sql {
  try {
    const { sql, bindings } = builder.toSQL()
    return endingSafely(new Sql(sql, bindings))
  } catch (cause) {
    // Knex refuses an undefined binding with a message that holds the SQL.
    throw new QueryError('query_failed', cause)
  }
}

/** Finished SQL, as something that Knex will embed without reading its placeholders again. */
export function asRaw({ text: sql, bindings }: Sql, client: Knex.Client): Knex.Raw {
  return Object.assign(client.raw(sql), { bindings, toSQL: () => ({ sql, bindings }) })
}
