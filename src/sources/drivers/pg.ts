// What a connection of `pg` reveals of itself, whichever library holds it.
import { type EventEmitter, once } from 'node:events'
import type { Socket } from 'node:net'

/** The part of `pg` that speaks the protocol. */
interface Wire extends EventEmitter {
  readonly stream: Socket
  connect(portOrPath: number | string, host?: string): void
  cancel(processID: unknown, secretKey: unknown): void
}

export interface PgConnection {
  readonly connection?: Wire
  readonly host?: string
  readonly port?: number
  readonly processID?: unknown
  readonly secretKey?: unknown
  getTransactionStatus?(): string | null
}

const lastHeard = new WeakMap<PgConnection, { status?: string }>()

/**
 * PostgreSQL ends every answer by saying whether a transaction is open, but older versions of `pg` do not keep that.
 * On first meeting such a connection, this starts to listen, and returns `true`: any statement then brings the answer.
 */
export function watchTransactions(connection: PgConnection): boolean {
  const wire = connection.connection
  if (!wire || !connection.processID || connection.getTransactionStatus || lastHeard.has(connection)) return false
  const heard: { status?: string } = {}
  lastHeard.set(connection, heard)
  wire.on('readyForQuery', ({ status }) => {
    heard.status = status
  })
  return true
}

export function pgInTransaction(connection: PgConnection): boolean | undefined {
  const status = connection.getTransactionStatus?.() ?? lastHeard.get(connection)?.status
  return status ? status !== 'I' : undefined
}

/** Whether an error has ended its connection. A mere ERROR with such a code is about another, such as a foreign table's. */
export function endsPgConnection(error: unknown): boolean {
  const { code, severity } = Object(error)
  return /^(57P0|08)/.test(code) && severity !== 'ERROR'
}

/**
 * Sends the protocol's own CancelRequest, as `pg_cancel_backend` needs a real process ID and PgBouncer hands out made-up
 * ones. `stream` is the app's option of that name. Returns `undefined` if there is no sure way to the server.
 */
export function cancelPg(connection: PgConnection, stream: unknown, signal: AbortSignal): Promise<void> | undefined {
  const { connection: wire, host, port, processID, secretKey } = connection
  const tunnel = typeof stream === 'function' ? stream : undefined
  const path = host?.startsWith('/') ? `${host}/.s.PGSQL.${port}` : undefined
  // One name may stand for several servers, so the socket's own address is used.
  const [toPort, toHost] = tunnel ? [port, host] : [wire?.stream.remotePort, wire?.stream.remoteAddress]
  const target = path ?? toPort
  if (!wire || !target) return undefined

  const messenger = new (wire.constructor as new (config: object) => Wire)({ stream: tunnel })
  messenger.on('error', () => {})
  messenger.once('connect', () => messenger.cancel(processID, secretKey))
  messenger.connect(target, path ? undefined : toHost)
  // The server answers by hanging up.
  return once(messenger, 'end', { signal })
    .then(() => {})
    .finally(() => messenger.stream.destroy())
}
