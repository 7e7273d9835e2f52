import { QueryError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import { endingSafely, Sql } from '../../sql-text/tag.js'
import { rawText } from './builder.js'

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

/** The text of raw SQL with its identifiers filled in, or `undefined` for anything else. */
export function compiledText(expression: unknown): string | undefined {
  if (rawText(expression) === undefined) return undefined
  try {
    return (expression as Knex.Raw).toSQL().sql
  } catch {
    // The statement will fail in the same way, and be explained then.
    return ''
  }
}

/** Finished SQL, as something that Knex will embed without reading its placeholders again. */
export function asRaw({ text: sql, bindings }: Sql, client: Knex.Client): Knex.Raw {
  return Object.assign(client.raw(sql), { bindings, toSQL: () => ({ sql, bindings }) })
}
