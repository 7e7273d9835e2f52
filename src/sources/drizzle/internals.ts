// The only file that reads Drizzle's private state. It knows 0.45 and 1.0, and refuses any shape that fits neither.
import { ConfigError } from '../../core/errors.js'
import type { StoredRow } from '../../rows/values.js'
import { hasMethod, isRecord } from '../../util/values.js'
import type { Parsing } from '../plain/clients/index.js'

/** Turns rows of the driver's values, each an array in the order of the select list, into Drizzle's own rows. */
type Decode = (rows: unknown[][]) => StoredRow[]

/** What a Drizzle query would run, where, and how it would read the answer. */
export interface Compiled {
  readonly text: string
  readonly values: readonly unknown[]
  /** For each column of the select list, the keys that lead to it in a row. */
  readonly paths: readonly (readonly string[])[]
  readonly decode: Decode
  /** The indexes of the numbers that the SQL casts to text, so that SQLite's driver cannot round them. */
  readonly casts: readonly number[]
  /** The driver's pool or connection. In a transaction, it is the transaction's. */
  readonly client: object
  readonly logger: { logQuery(text: string, values: unknown[]): void }
  readonly parsing: Parsing
  readonly line: '0.45' | '1.0'
}

interface Decoder {
  mapFromDriverValue(value: unknown): unknown
}

/** A column, an `sql` expression, an aliased expression or a subquery. */
interface Selected extends Partial<Decoder> {
  readonly columnType?: string
  readonly table?: Record<symbol, string>
  readonly decoder?: Decoder
  readonly sql?: Selected
  readonly _?: Selected
}

type Selection = readonly { readonly path: readonly string[]; readonly field: Selected }[]

interface Builder {
  readonly session?: Partial<Pick<Compiled, 'client' | 'logger'>> & { readonly rawTextTypeCast?: unknown }
  readonly mode?: string
  readonly queryMode?: string
  readonly config?: { readonly fieldsFlat?: Selection }
  readonly joinsNotNullableMap?: Record<string, boolean>
  _toSQL?(): { query: { selection?: { tsKey?: string; key?: string; field: Selected }[] } }
}

const KIND = Symbol.for('drizzle:entityKind')
const TABLE_NAME = Symbol.for('drizzle:Name')
const COLUMNS = Symbol.for('drizzle:Columns')

// Drizzle 1.0 gives its session for node:sqlite the kind of sql.js's, so sessions are told by their class's name too.
const SESSIONS = /^(NodePg|PostgresJs|Pglite|MySql2|BetterSQLite|NodeSQLite)Session$/

const kindOf = (entity: unknown): string => Object(entity).constructor?.[KIND] ?? ''

const unknownShape = (expected: string) =>
  new ConfigError(`${expected}, from drizzle-orm 0.45 or 1.0. This is something else, or from another version.`)

export const notAQuery = () =>
  unknownShape('fromDrizzle takes a select or a findMany that is not yet awaited or prepared')

// PostgreSQL's date, timestamp, timestamptz and interval, their arrays, and numeric[].
const TEXT_TYPES = [1082, 1114, 1184, 1186, 1182, 1115, 1185, 1187, 1231]

const timesAsText = (field: { type: string; string(): unknown }, next: () => unknown) =>
  field.type === 'DATE' || field.type === 'DATETIME' || field.type === 'TIMESTAMP' ? field.string() : next()

const decoderOf = (field: Selected): Decoder =>
  field.mapFromDriverValue ? (field as Decoder) : (field.decoder ?? decoderOf((field.sql ?? field._) as Selected))

/** Drizzle 0.45 keeps its row mapper to itself. It makes an outer join's object `null` if its first column is. */
function decodeBy(selection: Selection, isAlwaysJoined: Record<string, boolean> = {}): Decode {
  const steps = selection.map(({ path, field }) => ({
    parents: path.slice(0, -1),
    key: path.at(-1) as string,
    decoder: decoderOf(field),
  }))
  const members = selection.filter(({ path, field }) => path.length === 2 && field.table)
  const optional = [...new Set(members.map(({ path }) => path[0] as string))].flatMap((name) => {
    const own = members.filter(({ path }) => path[0] === name)
    const [table = '', ...others] = new Set(own.map(({ field }) => field.table?.[TABLE_NAME]))
    return others.length > 0 || isAlwaysJoined[table] ? [] : [{ name, first: own[0]?.path[1] as string }]
  })
  return (rows) =>
    rows.map((cells) => {
      const row: StoredRow = {}
      steps.forEach(({ parents, key, decoder }, i) => {
        let holder = row
        for (const parent of parents) {
          if (!Object.hasOwn(holder, parent)) holder[parent] = {}
          holder = holder[parent] as StoredRow
        }
        holder[key] = cells[i] === null ? null : decoder.mapFromDriverValue(cells[i])
      })
      for (const { name, first } of optional) if ((row[name] as StoredRow)[first] === null) row[name] = null
      return row
    })
}

/** Prepares a stand-in for the query, whose session only notes what it is given. */
function record(builder: Builder) {
  let given: unknown[] = []
  let relational: Selection | undefined
  const standIn = Object.assign(Object.create(Object.getPrototypeOf(builder)), builder)
  standIn.session = {
    prepareQuery(...args: unknown[]) {
      given = args
      return { setToken() {} }
    },
  }
  standIn._toSQL = () => {
    const built = builder._toSQL?.()
    relational = built?.query.selection?.map(({ tsKey, key, field }) => ({ path: [tsKey ?? key] as string[], field }))
    return built
  }
  standIn.prepare()
  return { given, relational }
}

/** Compiles a select or a `findMany`, and runs nothing. */
export function compile(query: unknown): Compiled {
  if (!/Select|RelationalQuery/.test(kindOf(query)) || !hasMethod(query, 'prepare')) throw notAQuery()
  const builder = query as Builder
  const { session } = builder
  if (!session) throw notAQuery()
  if ((builder.queryMode ?? builder.mode) === 'first')
    throw new ConfigError('fromDrizzle cannot page a findFirst, which gives one row. Use findMany.')
  if (!SESSIONS.test(kindOf(session)) && !SESSIONS.test(session.constructor.name)) {
    throw new ConfigError(
      `fromDrizzle runs on node-postgres, postgres.js, PGlite, mysql2, better-sqlite3 and node:sqlite, but this query is on a ${kindOf(session)}. Give its toSQL() to fromSql, with { dialect, query }.`,
    )
  }

  const { given, relational } = record(builder)
  const [{ sql: text, params: values } = {}, second] = given as [{ sql?: string; params?: unknown[] }?, unknown?]
  // 0.45 passes a select's fields second, and a mapper only for findMany. 1.0 passes the rows' shape, and always a mapper.
  const line = typeof second === 'string' ? '1.0' : '0.45'
  const fields = Array.isArray(second) ? (second as Selection) : undefined
  const mapper = given.find((argument) => typeof argument === 'function') as Decode | undefined
  const decode = mapper ?? (fields && decodeBy(fields, builder.joinsNotNullableMap))
  const selection = relational ?? fields ?? builder.config?.fieldsFlat
  const paths = selection?.map(({ path }) => path)
  const { client, logger } = session
  const isKnown = (line === '0.45' || second === 'arrays') && paths?.every(([key]) => typeof key === 'string')
  if (!isKnown || !text || !values || !selection || !paths || !decode || !client || !logger) throw notAQuery()
  if (values.some((value) => /^(Placeholder|Param)$/.test(kindOf(value))))
    throw new ConfigError('The base query holds a sql.placeholder(), which has no value. Put the value in its place.')
  const casts = selection.flatMap(({ field }, i) =>
    line === '0.45' && field?.columnType === 'SQLiteNumericBigInt' ? [i] : [],
  )
  const parsing = {
    // 0.45 has changed the parsers of a postgres.js client itself.
    textTypes: line === '0.45' && kindOf(session) === 'PostgresJsSession' ? undefined : TEXT_TYPES,
    typeCast: session.rawTextTypeCast ?? timesAsText,
    bigIntegers: line === '1.0' || casts.length > 0,
  }
  return { text, values, paths, decode, casts, parsing, client, logger, line }
}

/** What a table says of one of its columns. */
export interface ColumnFacts {
  /** Drizzle's class for it without the dialect, such as `BigInt53`. For an array, it is that of the elements. */
  readonly kind: string
  readonly dimensions: number
  readonly notNull: boolean
  readonly labels?: readonly string[]
  readonly mode?: string
}

interface Column {
  readonly columnType: string
  readonly notNull: boolean
  readonly enumValues?: readonly string[]
  readonly mode?: string
  /** 0.45 wraps an array's element in a column of its own, and 1.0 counts dimensions. */
  readonly baseColumn?: Column
  readonly dimensions?: number
}

function factsOf({ columnType, notNull, enumValues, mode, baseColumn, dimensions = 0 }: Column): ColumnFacts {
  if (!baseColumn)
    return { kind: columnType.replace(/^(Pg|MySql|SQLite)/, ''), dimensions, notNull, labels: enumValues, mode }
  const element = factsOf(baseColumn)
  return { ...element, notNull, dimensions: element.dimensions + 1 }
}

/** A table's columns, by their TypeScript keys. */
export function columnsOf(table: unknown): Map<string, ColumnFacts> {
  const columns: unknown = Object(table)[COLUMNS]
  if (!isRecord(columns) || !Object.values(columns).every((column) => typeof Object(column).columnType === 'string'))
    throw unknownShape('fieldsOf takes a table')
  return new Map(Object.entries(columns).map(([key, column]) => [key, factsOf(column as Column)]))
}
