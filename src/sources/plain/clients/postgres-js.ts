// postgres.js 3 and 4: a pool, a transaction or a reserved connection. Only this file reads that library's internals.
import { DIALECTS } from '../../../dialects/index.js'
import type { StoredRow } from '../../../rows/values.js'
import { toNumbered } from '../../../sql-text/placeholders.js'
import type { Sql } from '../../../sql-text/tag.js'
import { endsPgConnection } from '../../drivers/pg.js'
import { ownIdentity, readError } from '../function-driver.js'
import {
  type ClientConnection,
  type ClientDriver,
  hasMethods,
  type Parsing,
  parserIdentity,
  poolIdentity,
} from './client.js'

interface Column {
  readonly name: string
  readonly type: number
  readonly parser?: ((text: string) => unknown) & { array?: boolean }
}

type Rows = StoredRow[] & { columns?: Column[] | null }

interface Query extends Promise<Rows> {
  /** Has each row come as a list of its values' bytes. */
  raw(): Query
  cancel(): unknown
  /** Version 3's `cancel` drops the promise that this gives. */
  canceller?(query: Query): Promise<void>
}

interface Options extends Readonly<Record<string, unknown>> {
  readonly max: number
  readonly types: object
  readonly transform: Record<'column' | 'value' | 'row', { from?(name: string): string }>
}

interface Postgres {
  /** A quoted name, after the `transform` option. */
  (name: string): { value: string }
  /** Only a pool has `options` and `reserve`, and only a reserved connection has `release`. */
  readonly options?: Options
  reserve(): Promise<Postgres>
  release(): void
  unsafe(text: string, values: readonly unknown[], options: object): Query
  typed(value: unknown, type: number): unknown
}

export const isPostgresJs = (client: object): client is Postgres =>
  typeof client === 'function' && hasMethods(client, 'unsafe', 'typed')

const isVersion3 = (sql: Postgres) => !hasMethods(sql, 'batch')

/** The type of a literal in quotes, which the server reads as whatever its place needs. */
const UNKNOWN = 705

const arrayLiteral = (texts: string[]) => `{${texts.map((text) => `"${text.replace(/["\\]/g, '\\$&')}"`).join()}}`

/** Has text reach the server unchanged. Version 3 would send '1' as false, and cut a time to milliseconds. */
function exactValues(sql: Postgres, { text, bindings }: Sql): unknown[] {
  return bindings.map((value, i) => {
    if (typeof value === 'string') return sql.typed(value, UNKNOWN)
    const isTextList = Array.isArray(value) && value.every((one) => typeof one === 'string')
    return isTextList && text.includes(`any($${i + 1})`) ? sql.typed(arrayLiteral(value), UNKNOWN) : value
  })
}

const renamed = (rows: StoredRow[], rename: (name: string) => string): StoredRow[] =>
  rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [rename(name), value])))

const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true })

/** Parses raw rows as postgres.js would, except that `textTypes` stay text. A statement cannot have parsers of its own. */
function parsed(rows: Rows, textTypes: readonly number[]): StoredRow[] {
  const parse = ({ type, parser }: Column, bytes: unknown) => {
    if (bytes === null) return null
    const text = UTF8.decode(bytes as Uint8Array)
    return !parser || textTypes.includes(type) ? text : parser(parser.array ? text.slice(1) : text)
  }
  const columns = rows.columns ?? []
  return Array.from(rows, (cells) =>
    Object.fromEntries(columns.map((column, i) => [column.name, parse(column, cells[i])])),
  )
}

// A transaction does not show its options, so the names that its rows had are remembered.
const namesSeen = new WeakMap<Postgres, Map<string, string>>()

/** Turns names between the app's and the database's, if the `transform` option makes them differ. */
function namesOf(sql: Postgres) {
  const spell = (name: string) => sql(name).value.slice(1, -1).replaceAll('"."', '.').replaceAll('""', '"')
  if (spell('aB_c') === 'aB_c') return undefined
  const seen = namesSeen.get(sql) ?? new Map<string, string>()
  namesSeen.set(sql, seen)
  return {
    spell,
    toDatabase(name: string) {
      const spelt = spell(name)
      seen.set(spelt, name)
      return spelt
    },
    toApp: (name: string) => seen.get(name) ?? sql.options?.transform.column.from?.(name) ?? name,
  }
}

/**
 * When a connection closes, version 3 forgets a waiting `reserve`, or fails the next one with that connection's last
 * error. So it is asked again: at growing intervals, and at once after such an error.
 */
function reserve(pool: Postgres): Promise<Postgres> {
  if (!isVersion3(pool)) return pool.reserve()
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout
    let answered = false
    function isFirstAnswer(): boolean {
      clearTimeout(timer)
      const isFirst = !answered
      answered = true
      return isFirst
    }
    function ask(wait: number): void {
      timer = setTimeout(ask, wait, Math.min(wait * 2, 60_000)).unref()
      const reserving = pool
        .reserve()
        .catch((error) => (endsPgConnection(error) ? pool.reserve() : Promise.reject(error)))
      reserving.then(
        (reserved) => (isFirstAnswer() ? resolve(reserved) : reserved.release()),
        (error) => isFirstAnswer() && reject(error),
      )
    }
    ask(1000)
  })
}

/** `isOurs` if we reserved it, and must give it back. */
function connectionOn(
  sql: Postgres,
  toDatabase: ((name: string) => string) | undefined,
  isOurs: boolean,
  { textTypes }: Parsing,
) {
  let running: Query | undefined
  let failed = false
  // Version 3 takes a closed connection back without a word, and a statement sent on it then ends the process.
  let isTakenBack = () => false
  function onexecute(connection: { reserved: unknown }): boolean {
    const ours = connection.reserved
    isTakenBack = () => connection.reserved !== ours
    return true
  }
  const isClosed = () => failed || isTakenBack()
  return {
    client: sql,
    async run(given) {
      if (isClosed()) throw Object.assign(new Error('The connection has closed.'), { code: 'CONNECTION_CLOSED' })
      const statement = toNumbered(given)
      const options = isOurs && isVersion3(sql) ? { onexecute } : {}
      running = sql.unsafe(statement.text, exactValues(sql, statement), options)
      if (textTypes) running = running.raw()
      const result = await running.catch((error) => {
        failed = endsPgConnection(error) || /^(CONNECTION_|E[A-Z]+$)/.test(error?.code)
        throw error
      })
      const rows = textTypes ? parsed(result, textTypes) : [...result]
      return {
        rows: toDatabase ? renamed(rows, toDatabase) : rows,
        fields: result.columns?.map(({ name, type }) => ({ name: toDatabase?.(name) ?? name, dataTypeID: type })),
        sent: { sql: statement.text, bindings: statement.bindings },
      }
    },
    release() {
      if (isOurs && !(isVersion3(sql) && isClosed())) sql.release()
    },
    async cancel() {
      await (running?.canceller ? running.canceller(running) : running?.cancel())
    },
    isClosed,
  } satisfies ClientConnection
}

export function postgresJsDriver(sql: Postgres, parsing: Parsing): ClientDriver {
  const { options } = sql
  const names = namesOf(sql)
  const dialect = DIALECTS.postgres
  const common = {
    dialect,
    readError,
    quote: names && ((name: string) => dialect.syntax.quote(names.spell(name))),
    mapRows: names && (async (rows: StoredRow[]) => renamed(rows, names.toApp)),
  }
  if (!options) {
    const inTransaction = () => hasMethods(sql, 'savepoint') || undefined
    const connect = async () => ({ ...connectionOn(sql, names?.toDatabase, false, parsing), inTransaction })
    return { ...common, pinned: true, identity: () => ownIdentity(sql), connect }
  }

  const { host, port, path, database, user, connection, ssl, socket, open, max, types, transform } = options
  const place = () => ['postgres.js', host, port, path, database, user, connection, Object(ssl).servername]
  const reshapes =
    Object.keys(types).length > 0 || [transform.column, transform.value, transform.row].some((one) => one.from)
  // Without `fetch_types`, version 3 never answers a `reserve` that has to open a connection.
  const canReserve = !isVersion3(sql) || Boolean(options.fetch_types)
  return {
    ...common,
    pinned: false,
    connections: canReserve ? undefined : 'unknown',
    options: { parsers: reshapes && parserIdentity(options) },
    identity: () => poolIdentity(sql, [socket, open, typeof user === 'function'], place),
    pool: () => ({ id: sql, size: max }),
    async connect() {
      if (!canReserve) return { ...connectionOn(sql, names?.toDatabase, false, parsing), cancel: undefined }
      // postgres.js lets an app send BEGIN by hand only on a pool of one.
      const inTransaction = () => (max > 1 ? false : undefined)
      return { ...connectionOn(await reserve(sql), names?.toDatabase, true, parsing), inTransaction }
    },
  }
}
