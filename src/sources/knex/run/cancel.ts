// Knex cancels by dialling its own settings, which may be empty or lead to another server than the connection does.

import { once } from 'node:events'
import { connect } from 'node:net'
import type { Knex } from 'knex'
import { type Client, type Connection, control, isLentOut, type PgWire } from './drivers.js'

/**
 * Asks the server that `connection` leads to to stop its statement, and resolves once the server has been told.
 * Gives nothing if there is no sure way to that server. After `signal` aborts, nothing more is sent.
 */
export function requestCancel(client: Client, connection: Connection, signal: AbortSignal): Promise<void> | undefined {
  if (connection.connection && connection.secretKey != null)
    return sendCancelRequest(client, connection, connection.connection, signal)
  if (client.driverName === 'mysql2') return killFromTwin(client, connection, signal)
  const isOwn = client.transacting || isLentOut(client, connection)
  if (!knexCanCancel(client) || !isOwn) return undefined
  return connection.threadId ? killFromNew(client, connection, signal) : client.cancelQuery(connection)
}

// The protocol's own message, as `pg_cancel_backend` needs a real process ID and PgBouncer hands out made-up ones.
function sendCancelRequest(client: Client, connection: Connection, wire: PgWire, signal: AbortSignal) {
  const { host, port, processID, secretKey } = connection
  const { stream } = Object(client.connectionSettings)
  const tunnel = typeof stream === 'function' ? stream : undefined
  const path = host?.startsWith('/') ? `${host}/.s.PGSQL.${port}` : undefined
  // One name may stand for several servers, so the socket's own address is used.
  const [toPort, toHost] = tunnel ? [port, host] : [wire.stream.remotePort, wire.stream.remoteAddress]
  const target = path ?? toPort
  if (!target) return undefined

  const messenger = new (wire.constructor as new (config: object) => PgWire)({ stream: tunnel })
  messenger.on('error', () => {})
  messenger.once('connect', () => messenger.cancel(processID, secretKey))
  messenger.connect(target, path ? undefined : toHost)
  // The server answers by hanging up.
  return once(messenger, 'end', { signal })
    .then(() => {})
    .finally(() => messenger.stream.destroy())
}

/** Sends KILL QUERY on a second connection, made with the first one's own settings and address. */
function killFromTwin(client: Client, { config, stream, threadId }: Connection, signal: AbortSignal) {
  // A ready-made stream serves one connection only.
  if (!config || (config.stream && typeof config.stream !== 'function')) return undefined
  // Knex hides the password from a plain copy.
  const settings = Object.create(Object.getPrototypeOf(config), Object.getOwnPropertyDescriptors(config))
  const { remotePort, remoteAddress } = stream ?? {}
  if (!config.stream && remotePort) settings.stream = () => connect(remotePort, remoteAddress)

  const twin = new client.driver.Connection({ config: settings })
  twin.on('error', () => {})
  signal.addEventListener('abort', () => twin.stream.destroy())
  return control(client, twin, `kill query ${Number(threadId)}`).then(
    () => new Promise<void>((ended) => twin.end(() => ended())),
  )
}

/** Sends KILL QUERY on a new connection of Knex's. The `mariadb` driver gives up connecting after one second, so it is asked again. */
async function killFromNew(client: Client, connection: Connection, signal: AbortSignal): Promise<void> {
  const other = await client.acquireRawConnection().catch((error) => {
    if (error?.code !== 'ER_CONNECTION_TIMEOUT' || signal.aborted) throw error
  })
  if (!other) return killFromNew(client, connection, signal)
  try {
    if (!signal.aborted) await control(client, other, `kill query ${Number(connection.threadId)}`)
  } finally {
    await client.destroyRawConnection(other)
  }
}

/** Whether Knex's own way to cancel dials the right server: its settings are there, and cannot have changed. */
export const knexCanCancel = ({ canCancelQuery, config }: Knex.Client): boolean =>
  canCancelQuery && !Object(config).connectionPool && typeof config.connection !== 'function'
