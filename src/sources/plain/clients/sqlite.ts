// A database of `better-sqlite3` or of `node:sqlite`: one connection, which the app uses between our statements.
import { memoizeByText } from '../../../cache/memory.js'
import { DIALECTS } from '../../../dialects/index.js'
import type { StoredRow } from '../../../rows/values.js'
import { ownIdentity, readError } from '../function-driver.js'
import { type ClientDriver, hasMethods, type Parsing } from './client.js'

interface Statement {
  /** In `better-sqlite3`, whether it gives rows. */
  readonly reader?: boolean
  all(...values: unknown[]): StoredRow[]
  run(...values: unknown[]): unknown
  safeIntegers(): Statement
  setReadBigInts?(enabled: boolean): void
  setReturnArrays?(enabled: boolean): void
}

interface Database {
  readonly inTransaction?: boolean
  readonly isTransaction?: boolean
  prepare(text: string): Statement
}

type Run = (text: string, values?: readonly unknown[], bigIntegers?: boolean) => StoredRow[]

export const isSqlite = (client: object): client is Database =>
  hasMethods(client, 'prepare', 'exec') && (hasMethods(client, 'pragma') || hasMethods(client, 'createSession'))

const KEPT_STATEMENTS = 100

/** SQLite itself prepares a kept statement again when the schema or the statistics change. */
function betterRunner(db: Database): Run {
  const prepare = memoizeByText(KEPT_STATEMENTS, (text) => db.prepare(text))
  const prepareBig = memoizeByText(KEPT_STATEMENTS, (text) => db.prepare(text).safeIntegers())
  return (text, values = [], bigIntegers = false) => {
    const statement = (bigIntegers ? prepareBig : prepare)(text)
    if (statement.reader) return statement.all(values)
    statement.run(values)
    return []
  }
}

/** `node:sqlite` throws on an integer beyond 2^53 unless it reads BigInts, even where a field reads that column as text. */
function nodeRunner(db: Database): Run {
  const wantsBigInts = typeof Object.values(db.prepare('select 1').all()[0] ?? {})[0] === 'bigint'
  const keeping = () =>
    memoizeByText(KEPT_STATEMENTS, (text) => {
      const statement = db.prepare(text)
      statement.setReadBigInts?.(true)
      statement.setReturnArrays?.(false)
      return statement
    })
  let prepare = keeping()
  let schema: unknown
  const schemaNow = () => prepare('pragma schema_version').all()[0]?.schema_version
  return (text, values = [], bigIntegers = false) => {
    // A kept statement may keep its old columns after ALTER TABLE, and is void once the database has been reopened.
    let isCurrent = false
    try {
      isCurrent = schema === schemaNow()
    } catch {}
    if (!isCurrent) {
      prepare = keeping()
      schema = schemaNow()
    }
    return prepare(text)
      .all(...values)
      .map((stored) => {
        const row = { ...stored }
        if (!wantsBigInts && !bigIntegers)
          for (const name in row) if (typeof row[name] === 'bigint') row[name] = Number(row[name])
        return row
      })
  }
}

const bindable = (value: unknown) => (typeof value === 'boolean' || value instanceof Date ? Number(value) : value)

/** The files that are open, unless the connection has data of its own: in memory, or in the app's temporary tables. */
function identityOf(db: Database, run: Run): string {
  const files = run('pragma database_list').filter(({ name }) => name !== 'temp')
  const isPrivate =
    files.some(({ file }) => !file) ||
    run("select 1 from temp.sqlite_master where name not glob 'pw????????????' limit 1").length > 0
  return isPrivate ? ownIdentity(db) : JSON.stringify(['sqlite', ...files.map(({ name, file }) => [name, file])])
}

/** `node:sqlite` gives these by number. */
const ERROR_NAMES: Readonly<Record<number, string>> = { 8: 'SQLITE_READONLY', 23: 'SQLITE_AUTH' }

const states = new WeakMap<Database, { run: Run; afterTransaction: (() => void)[] }>()

export function sqliteDriver(db: Database, { bigIntegers }: Parsing): ClientDriver {
  const state = states.get(db) ?? {
    run: (hasMethods(db, 'pragma') ? betterRunner : nodeRunner)(db),
    afterTransaction: [],
  }
  states.set(db, state)
  const { run, afterTransaction } = state
  const inTransaction = () => db.inTransaction ?? db.isTransaction ?? true
  let identity: string | undefined
  return {
    dialect: DIALECTS.sqlite,
    get pinned() {
      return inTransaction()
    },
    connections: 'shared',
    identity: () => (identity ??= identityOf(db, run)),
    readError(error) {
      const read = readError(error)
      return { ...read, code: ERROR_NAMES[Object(error).errcode & 0xff] ?? read.code }
    },
    async connect() {
      if (!inTransaction()) for (const listener of afterTransaction.splice(0)) listener()
      return {
        client: db,
        run: async ({ text, bindings }) => ({ rows: run(text, bindings.map(bindable), bigIntegers) }),
        release() {},
        whenReturned: (listener) => void (inTransaction() && afterTransaction.push(listener)),
      }
    },
  }
}
