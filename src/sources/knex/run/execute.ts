import { randomUUID } from 'node:crypto'
import type { Knex } from 'knex'
import { ConfigError } from '../../../core/errors.js'
import type { Run } from '../../../core/source.js'
import { isRecord } from '../../../core/values.js'
import type { Sql } from '../../../dialects/sql.js'
import type { StoredRow } from '../../rows.js'
import { copyOf } from '../base/builder.js'
import type { Base } from '../base/describe.js'
import { guarded } from './connection.js'
import type { Client } from './drivers.js'
import { preparingOnce } from './prepared.js'

/** What a statement gave: its rows before any mapper of the app's, and the driver's own response. */
export interface Outcome {
  readonly rows: StoredRow[]
  readonly response: unknown
}

/** A statement as Knex runs it. Knex adds the response. */
interface Compiled {
  sql: string
  bindings: readonly unknown[]
  response?: unknown
}

const PROCESS = randomUUID().slice(0, 8)
let serial = 0

/** Whether the base or its connection asks the driver for rows that are not flat objects. */
export const reshapesRows = ({ options, builder }: Base): string | undefined =>
  ['nestTables', 'rowsAsArray', 'rowMode'].find(
    (name) => options[name] ?? Object(builder.client.connectionSettings)[name],
  )

/** The base's options for the driver, with flat rows. */
export function flatOptions(base: Base): object {
  return reshapesRows(base)
    ? { ...base.options, nestTables: false, rowsAsArray: false, rowMode: undefined }
    : base.options
}

/**
 * Runs finished SQL where the base would run. To the app's listeners it looks like the base, but what they add to it
 * is ignored: the base within it has that already.
 */
export async function execute(statement: Sql, base: Base, run: Run, options = flatOptions(base)): Promise<Outcome> {
  const started = performance.now()
  const { client } = base.builder
  const { text: sql, bindings } = statement
  const compiled: Compiled = Object.defineProperty(
    { method: 'select', sql, bindings, options, timeout: false, __knexQueryUid: `${PROCESS}-${serial++}` },
    'toNative',
    { value: () => ({ sql: client.positionBindings(sql), bindings: client.prepBindings(bindings) }) },
  )
  const builder: Knex.QueryBuilder = Object.assign(copyOf(base.builder), { toSQL: () => compiled })
  if (client.config.postProcessResponse)
    builder.client = Object.create(client, { postProcessResponse: { value: (rows: unknown) => rows } })

  const rows = await guarded<StoredRow[]>(base.builder, run, (connection) =>
    builder.connection(preparingOnce(connection, client as Client, options)),
  )
  run.statements?.push({ sql: compiled.sql, bindings: compiled.bindings, ms: performance.now() - started })
  return { rows, response: compiled.response }
}

/** The base's rows as the app's `postProcessResponse` gives them. */
export async function mapRows(rows: StoredRow[], { builder }: Base): Promise<StoredRow[]> {
  const mapped: unknown = await builder.client.postProcessResponse(rows, builder.queryContext())
  if (
    Array.isArray(mapped) &&
    mapped.length === rows.length &&
    mapped.every((row) => isRecord(row) || Array.isArray(row))
  )
    return mapped as StoredRow[]
  throw new ConfigError(
    'postProcessResponse must give one row for each that it is given, or pages and totals would disagree. Filter in SQL, or with `keep`.',
  )
}
