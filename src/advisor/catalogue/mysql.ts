// The introspectors of MariaDB and MySQL.
import { isUtf8 } from 'node:buffer'
import { sql } from '../../sql-text/tag.js'
import { tokenize } from '../../sql-text/tokens.js'
import { listTables, readForeignKeys, readTable, type Server } from './mysql-tables.js'
import type { Index, Introspector, Table } from './types.js'

const quote = (name: string) => `\`${name.replaceAll('`', '``')}\``

const spelt = ({ path }: Table) => path.map(quote).join('.')

const columnsOf = ({ parts }: Index) => `(${parts.map(({ column = '' }) => quote(column)).join(', ')})`

/** The tokens of a check whose strings are escaped with backslashes. */
const tokensOf = (check: string) =>
  tokenize(check.replace(/\\(.)/g, (_, escaped) => (escaped === "'" ? "''" : escaped)))

/** MySQL lists a check escaped twice, and with a character for each byte of its strings: `_utf8mb4\'Ã©\'` for `'é'`. */
function asWritten(listed: string): string {
  const decoded = (text: string) => {
    const bytes = Buffer.from(text, 'latin1')
    return isUtf8(bytes) ? bytes.toString() : text
  }
  return listed.replace(/\\(.)/g, '$1').replace(/[\x80-\xff]+/g, decoded)
}

const MARIADB: Server = {
  fullEngines: ['InnoDB', 'MyISAM', 'Aria'],
  async readChecks(schema, table, ask) {
    const rows = await ask<'body'>(sql`
      select check_clause as body from information_schema.check_constraints
      where constraint_schema = ${schema} and table_name = ${table}`)
    return rows.map(({ body }) => tokensOf(body))
  },
}

const MYSQL: Server = {
  fullEngines: ['InnoDB'],
  indexesVirtualColumns: true,
  async readChecks(schema, table, ask) {
    const rows = await ask<'body'>(sql`
      select c.check_clause as body from information_schema.check_constraints c
        join information_schema.table_constraints t using (constraint_schema, constraint_name)
      where t.table_schema = ${schema} and t.table_name = ${table} and t.constraint_type = 'CHECK' and t.enforced = 'YES'`)
    return rows.map(({ body }) => tokensOf(asWritten(body)))
  },
}

/** The foreign keys' indexes that the server would drop for one that starts with `leading`. It then needs that one. */
const displacedBy = (leading: readonly (string | undefined)[], { indexes }: Table) =>
  indexes.filter(
    ({ isForForeignKey, parts }) => isForForeignKey && parts.every(({ column }, i) => column === leading[i]),
  )

export const mariadb: Introspector = {
  quote,
  readTable: (path, ask) => readTable(path, MARIADB, ask),
  listTables,
  readForeignKeys,
  createIndex(table, name, body, leading) {
    const restored = displacedBy(leading, table).map(
      (index) => `create index if not exists ${quote(index.name)} on ${spelt(table)} ${columnsOf(index)}`,
    )
    return {
      up: [`create index ${quote(name)} on ${spelt(table)} ${body}`],
      down: [...restored, `drop index ${quote(name)} on ${spelt(table)}`],
    }
  },
}

export const mysql: Introspector = {
  // A value of a JSON path is too long to index, or is cast in a way that would fail the write of an odd document.
  indexesExpressions: 'lower',
  seeksDescendingOneWay: true,
  quote,
  readTable: (path, ask) => readTable(path, MYSQL, ask),
  listTables,
  readForeignKeys,
  // With no `if not exists` to restore a foreign key's index, `up` declares it, which keeps the server from dropping it:
  // `alter table t drop index fk, add index fk (parent_id), add index ours (parent_id, place)`.
  createIndex(table, name, body, leading) {
    const kept = displacedBy(leading, table).map(
      (index) => `drop index ${quote(index.name)}, add index ${quote(index.name)} ${columnsOf(index)}`,
    )
    const up =
      kept.length > 0
        ? `alter table ${spelt(table)} ${kept.join(', ')}, add index ${quote(name)} ${body}`
        : `create index ${quote(name)} on ${spelt(table)} ${body}`
    return { up: [up], down: [`drop index ${quote(name)} on ${spelt(table)}`] }
  },
}
