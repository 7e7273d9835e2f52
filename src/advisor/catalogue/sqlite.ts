import { raw, sql } from '../../sql-text/tag.js'
import { gistOf, is, split, type Tokens, tokenize } from '../../sql-text/tokens.js'
import { withChecks } from './checks.js'
import { type ForeignKeyPart, toForeignKeys } from './foreign-keys.js'
import { type Ask, byName, doubleQuoted, type Family, familyOf, type Index, type Introspector } from './types.js'

// A declared type is any text. These are the usual names, and then SQLite's own rules of affinity.
const FAMILIES: [RegExp, Family][] = [
  [/^bool|^tinyint\(1\)/, 'boolean'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^date/, 'date'],
  [/^time/, 'time'],
  [/^json/, 'json'],
  [/^uuid/, 'uuid'],
  [/^(decimal|numeric|money)/, 'decimal'],
  [/big ?int|int8/, 'bigint'],
  [/int(?!erval)/, 'integer'],
  [/char|clob|text/, 'string'],
  [/blob|binary/, 'bytes'],
  [/real|floa|doub/, 'number'],
  [/^/, 'untyped'],
]

/** What stands in the first brackets of a CREATE statement, split at its commas. */
const entriesOf = (statement: string | null) =>
  split(tokenize(statement ?? '').find(({ inside }) => inside)?.inside ?? [], ',')

function collationIn(entry: Tokens = []): string {
  const at = entry.findIndex((token) => is(token, 'collate'))
  return at < 0 ? 'binary' : String(entry[at + 1]?.text).toLowerCase()
}

async function readIndexes(path: readonly string[], entries: Tokens[], ask: Ask): Promise<Index[]> {
  const schema = path.at(-2) ?? 'main'
  const rows = await ask<
    'name' | 'is_unique' | 'origin' | 'partial' | 'part' | 'cid' | 'descending' | 'coll' | 'body'
  >(sql`
    select l.name, l."unique" as is_unique, l.origin, l.partial, x.name as part, x.cid, x."desc" as descending, x.coll,
      (select m.sql from ${raw(doubleQuoted(schema))}.sqlite_master m where m.name = l.name) as body
    from pragma_index_list(${path.at(-1)}, ${schema}) l, pragma_index_xinfo(l.name, ${schema}) x
    where x.key order by l.name, x.seqno`)
  return byName(rows).map((parts) => {
    const [{ name, is_unique, origin, partial, body }] = parts
    const expressions = entriesOf(body).map((entry) => gistOf(entry).replace(/ (asc|desc)$/, ''))
    return {
      name,
      kind: 'plain',
      unique: Boolean(Number(is_unique)),
      primary: origin === 'pk',
      partial: Boolean(Number(partial)),
      parts: parts.map(({ part, cid, descending, coll }, i) => ({
        ...(part === null ? { gist: expressions[i] } : { column: part }),
        descending: Boolean(Number(descending)),
        unordered: coll.toLowerCase() !== collationIn(entries[Number(cid)]),
      })),
    }
  })
}

export const sqlite: Introspector = {
  isLooselyTyped: true,
  indexesExpressions: 'any',
  movesNulls: 'any index',
  quote: doubleQuoted,
  async readTable(path, ask) {
    const schema = path.at(-2) ?? 'main'
    const [found] = await ask<'type' | 'body'>(sql`
      select type, sql as body from ${raw(doubleQuoted(schema))}.sqlite_master
      where type in ('table', 'view') and name = ${path.at(-1)} collate nocase`)
    if (!found) return undefined
    const rows = await ask<'name' | 'type' | 'required' | 'pk'>(sql`
      select name, lower(type) as type, "notnull" as required, pk
      from pragma_table_xinfo(${path.at(-1)}, ${schema}) where hidden <> 1 order by cid`)
    const taken = await ask<'name'>(
      sql`select name from ${raw(doubleQuoted(schema))}.sqlite_master where type = 'index'`,
    )
    const entries = entriesOf(found.body)
    const checks = entries.flatMap((entry) => entry.filter((_, i) => is(entry[i - 1], 'check')).map((one) => [one]))
    const indexes = await readIndexes(path, entries, ask)

    // A primary key with no index of its own is the rowid.
    const key = rows.filter(({ pk }) => Number(pk)).sort((a, b) => Number(a.pk) - Number(b.pk))
    const isRowid = key.length === 1 && !indexes.some(({ primary }) => primary)
    const parts = key.map(({ name }) => ({ column: name }))
    const tokens = tokenize(found.body)
    return {
      path,
      columns: rows.map(({ name, type, required, pk }) =>
        withChecks(
          { name, type, family: familyOf(type, FAMILIES), nullable: !Number(required) && !Number(pk) },
          checks,
        ),
      ),
      indexes: isRowid ? [{ name: 'rowid', kind: 'plain', unique: true, primary: true, parts }, ...indexes] : indexes,
      implicitKey: isRowid || tokens.some((token) => is(token, 'without')) ? key.map(({ name }) => name) : [],
      takenNames: taken.map(({ name }) => name),
      definition: found.type === 'view' ? tokens.slice(tokens.findIndex((token) => is(token, 'as')) + 1) : undefined,
    }
  },
  async listTables(ask) {
    // A shadow table holds the data of a virtual one.
    const rows = await ask<'name'>(sql`
      select name from pragma_table_list where schema = 'main' and type <> 'shadow' and name not glob 'sqlite_*'`)
    return rows.map(({ name }) => name)
  },
  readForeignKeys: (table, ask) =>
    ask<keyof ForeignKeyPart>(sql`
      select id as name, "from" as part, null as home, "table" as target, "to" as referenced
      from pragma_foreign_key_list(${table}, 'main') order by id, seq`).then(toForeignKeys),
  createIndex({ path }, name, body) {
    const index = path.with(-1, name).map(doubleQuoted).join('.')
    return {
      up: [`create index ${index} on ${doubleQuoted(path.at(-1) as string)} ${body}`],
      down: [`drop index ${index}`],
    }
  },
}
