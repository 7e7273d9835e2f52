import type { Dialect } from '../../dialects/dialect.js'
import type { Connection, Outcome } from '../../sql/driver.js'
import type { Sql } from '../../sql-text/tag.js'
import { toNative } from '../plain/describe.js'
import { type Executor, type KyselyConnection, type Provider, toCompiled } from './internals.js'

const noWay = () => Promise.reject(new Error('There is no sure way to the server.'))

/** Takes a connection, which Kysely lends for as long as a callback runs, until `release` is called. */
const take = (executor: Executor) =>
  new Promise<{ connection: KyselyConnection; release(): void }>((taken, failed) => {
    executor
      .provideConnection((connection) => new Promise<void>((release) => taken({ connection, release })))
      .catch(failed)
  })

/** A pool's connection is held until its release. On a `pinned` one, each statement takes its turn among the app's. */
export async function connectTo(executor: Executor, dialect: Dialect, pinned: boolean): Promise<Connection> {
  const provide: Provider = (consumer) => executor.provideConnection(consumer)
  let held = pinned ? undefined : await take(executor)
  let latest: { runsOn?: KyselyConnection; isWithdrawn?: boolean } = {}

  return {
    async run(given: Sql): Promise<Outcome> {
      const statement = toNative(given, dialect)
      const state: typeof latest = {}
      latest = state
      async function send(connection: KyselyConnection) {
        await connection.collectSessionInfo?.()
        if (state.isWithdrawn) throw new Error('The statement was cancelled before its turn.')
        state.runsOn = connection
        return connection.executeQuery(toCompiled(statement)).finally(() => {
          state.runsOn = undefined
        })
      }
      const { rows } = await (held ? send(held.connection) : provide(send))
      return { rows, sent: { sql: statement.text, bindings: statement.bindings } }
    },
    release() {
      held?.release()
      held = undefined
    },
    async cancel() {
      latest.isWithdrawn = true
      // Unless its dialect can open another connection, Kysely asks for one, and a pinned executor has only the busy one.
      if (latest.runsOn) await (latest.runsOn.cancelQuery?.(pinned ? noWay : provide) ?? noWay())
    },
  }
}
