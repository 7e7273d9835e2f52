import type { Knex } from 'knex'
import type { Run } from '../../../core/source.js'
import type { StoredRow } from '../../rows.js'
import type { Composer } from '../sql/composer.js'
import type { Outcome } from '../sql/selection.js'
import { guarded } from './connection.js'
import { type Asked, explainFailure } from './failures.js'

interface Sent {
  sql: string
  bindings: readonly unknown[]
  response?: unknown
}

/** Runs a statement. `composer` and `asked` are what is needed to explain its failure. */
export async function execute(
  statement: Knex.QueryBuilder | Knex.Raw,
  composer: Composer,
  asked: Asked,
  run: Run,
): Promise<Outcome> {
  const started = performance.now()
  let sent: Sent | undefined
  statement.on('query-response', (_: unknown, query: Sent) => {
    sent = query
  })
  try {
    const rows = await guarded<StoredRow[]>(composer.base, run, (connection) => statement.connection(connection))
    if (sent) run.statements?.push({ sql: sent.sql, bindings: sent.bindings, ms: performance.now() - started })
    return { rows, response: sent?.response }
  } catch (error) {
    throw explainFailure(error, composer, asked, run)
  }
}
