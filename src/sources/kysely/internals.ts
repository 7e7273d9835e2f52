// The only file that reads what Kysely keeps out of its public API: an instance's executor, and how that lends connections.
import { ConfigError } from '../../core/errors.js'
import type { StoredRow } from '../../rows/values.js'
import type { Sql } from '../../sql-text/tag.js'
import { hasMethod } from '../../util/values.js'
import { show } from '../../util/wording.js'

type QueryId = { readonly queryId: string }
type Rows = { readonly rows: StoredRow[] }

export interface Compiled {
  readonly sql: string
  readonly parameters: readonly unknown[]
  readonly query: object
  readonly queryId: QueryId
}

export interface Plugin {
  transformQuery(args: { node: object }): object
  transformResult(args: { result: Rows; queryId: QueryId }): Promise<Rows>
}

export type Provider = <T>(consumer: (connection: KyselyConnection) => Promise<T>) => Promise<T>

/** The optional methods came with 0.29. */
export interface KyselyConnection {
  executeQuery(query: Compiled): Promise<Rows>
  collectSessionInfo?(): Promise<void>
  cancelQuery?(control: Provider): Promise<void>
}

export interface Executor {
  /** One object for an instance and all that come from it, such as its transactions. */
  readonly adapter: object
  readonly plugins: readonly Plugin[]
  readonly provideConnection: Provider
  transformQuery(node: object, queryId: QueryId): { readonly parameters?: readonly { readonly name?: unknown }[] }
  compileQuery(node: object, queryId: QueryId): Compiled
}

const METHODS = ['provideConnection', 'transformQuery', 'compileQuery']

const unknownShape = () => new ConfigError('This version of Kysely is not supported. Use Kysely 0.28 or 0.29.')

let serial = 0
const newId = (): QueryId => ({ queryId: `pagewright-${serial++}` })

const rawNode = (sqlFragments: string[], parameters: object[] = []) => ({ kind: 'RawNode', sqlFragments, parameters })

export function executorOf(db: unknown): Executor {
  if (!hasMethod(db, 'selectFrom') || !hasMethod(db, 'withPlugin'))
    throw new ConfigError(`fromKysely takes a Kysely instance or a transaction first, not ${show(db)}.`)
  const executor = Object(Object(db).getExecutor?.())
  if (executor.adapter && Array.isArray(executor.plugins) && METHODS.every((name) => hasMethod(executor, name)))
    return executor
  throw unknownShape()
}

// The methods by which an instance, or an executor, gives another like itself.
const DERIVING = ['withPluginAtFront', 'withSchema', 'withTables', '$extendTables', '$omitTables', '$pickTables']

/**
 * Makes `withPlugin` call `refuse`, on an instance that we made and on every builder that comes from it. A builder does
 * not show its plugins, so one that only changes rows can be noticed only as it is added.
 */
export function refusingPlugins(instance: unknown, refuse: () => never): unknown {
  const holder = Object(instance)
  holder.withPlugin = refuse
  if (holder.getExecutor) refusingPlugins(holder.getExecutor(), refuse)
  for (const name of DERIVING) {
    const derive = holder[name]
    if (derive) holder[name] = (argument: unknown) => refusingPlugins(derive.call(holder, argument), refuse)
  }
  return holder
}

/** A statement as a connection takes it. Kysely cancels by its id, so each has its own. */
export const toCompiled = ({ text, bindings }: Sql): Compiled => ({
  sql: text,
  parameters: bindings,
  query: rawNode([text]),
  queryId: newId(),
})

/** A name and a value in the executor's SQL, which tell its database: `"a" $1`. */
export function sampleSql(executor: Executor): string {
  const parts = [
    { kind: 'IdentifierNode', name: 'a' },
    { kind: 'ValueNode', value: 0 },
  ]
  return executor.compileQuery(rawNode(['', ' ', ''], parts), newId()).sql
}

/** A name as the plugins send it to the database: `createdAt` may give `created_at`. */
export function storedName(executor: Executor, name: string): string {
  const node = executor.transformQuery(rawNode(['', ''], [{ kind: 'IdentifierNode', name }]), newId())
  const stored = node.parameters?.[0]?.name
  if (typeof stored === 'string') return stored
  throw unknownShape()
}

/** The plugins that may change rows. To count one too many, as when a bundler renames its class, only costs time. */
export const rowPlugins = ({ plugins }: Executor): Plugin[] =>
  plugins.filter((plugin) => plugin.constructor?.name !== 'WithSchemaPlugin')

/**
 * Whether an executor has one connection, as that of `db.connection()` has. Kysely tells that only by its timing: as a
 * single connection is handed over, it can be had again at once, whereas a pool always answers later. No SQL is sent.
 */
export const hasOneConnection = (executor: Executor): Promise<boolean> =>
  executor.provideConnection(async () => {
    let isAtHand = false
    const again = executor.provideConnection(async () => {
      isAtHand = true
    })
    again.catch(() => {})
    return isAtHand
  })
