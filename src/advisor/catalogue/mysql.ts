import { type Sql, sql } from '../../sql-text/tag.js'
import { tokenize } from '../../sql-text/tokens.js'
import { valuesIn, withChecks } from './checks.js'
import { type Ask, byName, type Column, type Family, familyOf, type Index, type Introspector } from './types.js'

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
  [/^\w*(binary|blob)/, 'bytes'],
  [/^\w*(char|text)/, 'string'],
]

const quote = (name: string) => `\`${name.replaceAll('`', '``')}\``

async function readChecks(schema: Sql, name: unknown, ask: Ask) {
  const [server] = await ask<'version'>(sql`select version() as version`)
  // MySQL's own list of checks does not name their tables.
  if (!server?.version.includes('MariaDB')) return []
  const rows = await ask<'body'>(
    sql`select check_clause as body from information_schema.check_constraints where constraint_schema = ${schema} and table_name = ${name}`,
  )
  return rows.map(({ body }) => tokenize(body.replace(/\\(.)/g, (_, escaped) => (escaped === "'" ? "''" : escaped))))
}

async function readIndexes(inTable: Sql, ask: Ask): Promise<Index[]> {
  const rows = await ask<'name' | 'part' | 'repeats' | 'direction' | 'prefix' | 'method'>(sql`
    select index_name as name, column_name as part, non_unique as repeats, collation as direction, sub_part as prefix,
      index_type as method
    from information_schema.statistics where ${inTable} order by index_name, seq_in_index`)
  return byName(rows).map((parts) => {
    const [{ name, method, repeats }] = parts
    return {
      name,
      kind: method === 'BTREE' ? 'plain' : 'other',
      unique: !Number(repeats),
      primary: name === 'PRIMARY',
      parts: parts.map(({ part, direction, prefix }) => ({
        column: part,
        descending: direction === 'D',
        unordered: prefix !== null,
      })),
    }
  })
}

export const mysql: Introspector = {
  quote,
  maxWidth: 3072,
  async readTable(path, ask) {
    const schema = sql`coalesce(${path.at(-2) ?? null}, database())`
    const inTable = sql`table_schema = ${schema} and table_name = ${path.at(-1)}`
    const rows = await ask<'name' | 'type' | 'nullable' | 'width'>(sql`
      select column_name as name, column_type as type, is_nullable as nullable, character_octet_length as width
      from information_schema.columns where ${inTable} and extra not like '%INVISIBLE%' order by ordinal_position`)
    if (rows.length === 0) return undefined
    const [view] = await ask<'body'>(sql`select view_definition as body from information_schema.views where ${inTable}`)
    const [table] = await ask<'store'>(sql`select engine as store from information_schema.tables where ${inTable}`)
    const foreign = await ask<'name'>(
      sql`select column_name as name from information_schema.key_column_usage where ${inTable} and referenced_table_name is not null`,
    )
    const checks = await readChecks(schema, path.at(-1), ask)
    const indexes = await readIndexes(inTable, ask)

    const columns = rows.map(({ name, type, nullable, width }): Column => {
      const column = {
        name,
        type,
        family: familyOf(type, FAMILIES),
        nullable: nullable === 'YES',
        width: /^\w*(text|blob|json)/.test(type) ? Number.POSITIVE_INFINITY : Number(width ?? 8),
        isForeignKey: foreign.some((one) => one.name === name),
      }
      if (!type.startsWith('enum(')) return withChecks(column, checks)
      return {
        ...column,
        family: 'enum',
        labels: valuesIn(tokenize(type.replaceAll('\\\\', '\\'))),
        isNativeEnum: true,
      }
    })
    const key = table?.store === 'InnoDB' ? indexes.find(({ primary }) => primary) : undefined
    return {
      // A view's definition names the current database, which a migration must not.
      path: path.at(-2) === (await ask<'name'>(sql`select database() as name`))[0]?.name ? path.slice(-1) : path,
      columns,
      indexes,
      implicitKey: key?.parts.map(({ column }) => column as string) ?? [],
      definition: view && tokenize(view.body),
    }
  },
  createIndex({ path, columns, indexes }, name, body, leading) {
    const table = path.map(quote).join('.')
    // The server drops the index that it made for a foreign key once another can do its work, and then needs that one.
    const displaced = columns.some((column) => column.isForeignKey && column.name === leading[0])
      ? indexes.filter(({ unique, parts }) => !unique && parts.every(({ column }, i) => column === leading[i]))
      : []
    const restored = displaced.map(
      ({ name, parts }) =>
        `create index if not exists ${quote(name)} on ${table} (${parts.map(({ column = '' }) => quote(column)).join(', ')})`,
    )
    return {
      up: [`create index ${quote(name)} on ${table} ${body}`],
      down: [...restored, `drop index ${quote(name)} on ${table}`],
    }
  },
}
