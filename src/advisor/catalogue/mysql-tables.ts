// Reads the tables of MariaDB or MySQL from `information_schema`.
import { type Sql, sql } from '../../sql-text/tag.js'
import { gistOf, type Tokens, tokenize } from '../../sql-text/tokens.js'
import { valuesIn, withChecks } from './checks.js'
import { type ForeignKeyPart, toForeignKeys } from './foreign-keys.js'
import {
  type Ask,
  byName,
  type Column,
  type Family,
  type ForeignKey,
  familyOf,
  type Index,
  type IndexLimits,
  type Table,
} from './types.js'

/** Where the two servers' catalogues and storage differ. */
export interface Server {
  readChecks(schema: Sql, table: unknown, ask: Ask): Promise<Tokens[]>
  /** The storage engines whose indexes can descend. */
  readonly fullEngines: readonly string[]
  /** Whether those engines index every virtual column. MariaDB refuses some, by rules that its catalogue does not show. */
  readonly indexesVirtualColumns?: boolean
}

const FAMILIES: [RegExp, Family][] = [
  [/^tinyint\(1\)/, 'boolean'],
  [/^bigint/, 'bigint'],
  [/^((tiny|small|medium)?int|year)\b/, 'integer'],
  [/^(float|double)/, 'number'],
  [/^decimal/, 'decimal'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^date/, 'date'],
  [/^time/, 'time'],
  [/^uuid/, 'uuid'],
  [/^json/, 'json'],
  [/^set\(/, 'array'],
  [/^\w*(binary|blob)/, 'bytes'],
  [/^\w*(char|text)/, 'string'],
]

const ENGINES_WITHOUT_INDEXES = /^(csv|archive|federated|mrg_myisam)$/i

/** The most bytes that a column takes in an index. `octets` is NULL unless it holds text or bytes. */
function widthOf(type: string, octets: string | null): number {
  if (/^\w*(text|blob|json)/.test(type)) return Number.POSITIVE_INFINITY
  if (/^(enum|set)\(/.test(type)) return 8
  return Number(octets ?? (/^(decimal|uuid|inet)/.test(type) ? 32 : 8))
}

type Storage = Record<'store' | 'layout' | 'page', string>

function limitsOf({ store, layout, page }: Storage, { fullEngines }: Server): IndexLimits {
  const keyWidth = store === 'InnoDB' ? Math.min(3072, (Number(page) * 3) / 16) : 1000
  const columnWidth = /^(compact|redundant)$/i.test(layout) ? 767 : keyWidth
  return { keyWidth, columnWidth, plainOnly: !fullEngines.includes(store), hashesByDefault: store === 'MEMORY' }
}

type ColumnRow = Record<'name' | 'type' | 'nullable' | 'octets' | 'extra', string>

function whyUnindexable({ name, type, extra }: ColumnRow, store: string, indexes: readonly Index[], server: Server) {
  if (indexes.some(({ kind, parts }) => kind === 'plain' && parts.some(({ column }) => column === name)))
    return undefined
  if (ENGINES_WITHOUT_INDEXES.test(store)) return `is in a table of the ${store} engine`
  if (/^(json|geom|(multi)?(point|linestring|polygon))/.test(type)) return `is ${type}`
  if (!extra.includes('VIRTUAL')) return undefined
  if (server.indexesVirtualColumns && server.fullEngines.includes(store)) return undefined
  return 'is a virtual column, which this table may refuse to index. Make it a stored one'
}

function toColumn({ name, type, nullable, octets }: ColumnRow, checks: readonly Tokens[]): Column {
  const family = familyOf(type, FAMILIES)
  const column = { name, type, family, nullable: nullable === 'YES', width: widthOf(type, octets) }
  if (family === 'array') return { ...column, element: 'string' }
  if (!type.startsWith('enum(')) return withChecks(column, checks)
  return { ...column, family: 'enum', labels: valuesIn(tokenize(type.replaceAll('\\\\', '\\'))), isNativeEnum: true }
}

async function readIndexes(inTable: Sql, ask: Ask): Promise<Index[]> {
  const links = await ask<'name' | 'part'>(sql`
    select constraint_name as name, column_name as part from information_schema.key_column_usage
    where ${inTable} and referenced_table_name is not null order by constraint_name, ordinal_position`)
  const columnsIn = (parts: readonly { part: string }[]) => JSON.stringify(parts.map(({ part }) => part))
  const foreignKeys = byName(links).map(columnsIn)

  // Each server has only some of the columns in capitals, so they are read through `*`.
  type Detail = 'remark' | 'IGNORED' | 'IS_VISIBLE' | 'EXPRESSION'
  const rows = await ask<'name' | 'part' | 'repeats' | 'direction' | 'prefix' | 'method' | Detail>(sql`
    select index_name as name, column_name as part, non_unique as repeats, collation as direction, sub_part as prefix,
      index_type as method, index_comment as remark, s.*
    from information_schema.statistics s where ${inTable} order by index_name, seq_in_index`)
  return byName(rows).map((parts) => {
    const [{ name, method, repeats, remark, IGNORED, IS_VISIBLE }] = parts
    const isPlain = method === 'BTREE' && IGNORED !== 'YES' && IS_VISIBLE !== 'NO'
    const unique = !Number(repeats)
    const hasNoOptions = !remark && parts.every(({ direction, prefix }) => direction !== 'D' && prefix === null)
    return {
      name,
      kind: isPlain ? 'plain' : 'other',
      unique,
      primary: name === 'PRIMARY',
      isForForeignKey: isPlain && !unique && hasNoOptions && foreignKeys.includes(columnsIn(parts)),
      parts: parts.map(({ part, EXPRESSION: body, direction, prefix }) => ({
        ...(body ? { gist: gistOf(tokenize(body)) } : { column: part }),
        descending: direction === 'D',
        unordered: prefix !== null,
      })),
    }
  })
}

export async function readTable(path: readonly string[], server: Server, ask: Ask): Promise<Table | undefined> {
  const schema = sql`coalesce(${path.at(-2) ?? null}, database())`
  const inTable = sql`table_schema = ${schema} and table_name = ${path.at(-1)}`
  const [storage] = await ask<keyof Storage | 'here'>(sql`
    select engine as store, row_format as layout, @@innodb_page_size as page, database() as here
    from information_schema.tables where ${inTable}`)
  if (!storage) return undefined
  const rows = await ask<keyof ColumnRow>(sql`
    select column_name as name, column_type as type, is_nullable as nullable, character_octet_length as octets,
      extra as extra
    from information_schema.columns where ${inTable} and extra not like '%INVISIBLE%' order by ordinal_position`)
  const [view] = await ask<'body'>(sql`select view_definition as body from information_schema.views where ${inTable}`)
  const checks = await server.readChecks(schema, path.at(-1), ask)
  const indexes = await readIndexes(inTable, ask)

  const key = (storage.store === 'InnoDB' && indexes.find(({ primary }) => primary)?.parts) || []
  const isKeyInOrder = key.every(({ descending, unordered }) => !descending && !unordered)
  return {
    // A view's definition names the current database, which a migration must not.
    path: path.at(-2) === storage.here ? path.slice(-1) : path,
    columns: rows.map((row) => ({
      ...toColumn(row, checks),
      unindexable: whyUnindexable(row, storage.store, indexes, server),
    })),
    indexes,
    implicitKey: isKeyInOrder ? key.map(({ column }) => column as string) : [],
    definition: view && tokenize(view.body),
    limits: limitsOf(storage, server),
  }
}

export async function listTables(ask: Ask): Promise<string[]> {
  const rows = await ask<'name'>(sql`
    select table_name as name from information_schema.tables
    where table_schema = database() and table_type in ('BASE TABLE', 'SYSTEM VERSIONED', 'VIEW')`)
  return rows.map(({ name }) => name)
}

export const readForeignKeys = (table: string, ask: Ask): Promise<ForeignKey[]> =>
  ask<keyof ForeignKeyPart>(sql`
    select constraint_name as name, column_name as part, nullif(referenced_table_schema, table_schema) as home,
      referenced_table_name as target, referenced_column_name as referenced
    from information_schema.key_column_usage
    where table_schema = database() and table_name = ${table} and referenced_table_name is not null
    order by constraint_name, ordinal_position`).then(toForeignKeys)
