import type { Knex } from 'knex'

import type { List } from '../../core/list.js'
import type { Run } from '../../core/source.js'
import type { StoredRow } from '../rows.js'
import type { Composer } from './composer.js'
import { type Asked, duplicateColumn, explainFailure } from './failures.js'

/** A statement ready to run, with what is needed to explain its failure. */
export interface Statement {
  readonly builder: Knex.QueryBuilder
  readonly composer: Composer
  readonly asked?: Asked
}

interface Sent {
  sql: string
  bindings: readonly unknown[]
  response?: unknown
}

export async function execute(
  { builder, composer, asked = {} }: Statement,
  list: List,
  run: Run,
): Promise<StoredRow[]> {
  const started = performance.now()
  let sent: Sent | undefined
  builder.on('query-response', (_: unknown, query: Sent) => {
    sent = query
  })
  const rows: StoredRow[] = await builder.catch((error) => {
    throw explainFailure(error, composer, asked)
  })
  if (!sent) return rows
  run.statements?.push({ sql: sent.sql, bindings: sent.bindings, ms: performance.now() - started })
  const twice = list.key.length > 0 && composer.dialect.duplicateIn?.(sent.response)
  if (twice) throw duplicateColumn(twice)
  return rows
}
