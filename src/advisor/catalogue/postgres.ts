import { raw, sql } from '../../sql-text/tag.js'
import { gistOf, tokenize } from '../../sql-text/tokens.js'
import { withChecks } from './checks.js'
import { type ForeignKeyPart, toForeignKeys } from './foreign-keys.js'
import {
  type Ask,
  byName,
  type Column,
  doubleQuoted,
  type Family,
  familyOf,
  type Index,
  type Introspector,
} from './types.js'

const FAMILIES: [RegExp, Family][] = [
  [/\[\]$/, 'array'],
  [/^(smallint|integer)$/, 'integer'],
  [/^bigint$/, 'bigint'],
  [/^(real|double precision)$/, 'number'],
  [/^(numeric(\(|$)|money$)/, 'decimal'],
  [/^boolean$/, 'boolean'],
  [/^date$/, 'date'],
  [/^timestamp[( ]/, 'datetime'],
  [/^time(\(\d\))? without/, 'time'],
  [/^uuid$/, 'uuid'],
  [/^jsonb?$/, 'json'],
  [/^bytea$/, 'bytes'],
  [/^(text$|character\b)|\bcitext$/, 'string'],
]

/** The most bytes in a B-tree's entry, and about how many of those are not its values. */
const MAX_ENTRY = 2704
const ENTRY_OVERHEAD = 32

function widthOf({ type, family, labels }: Column): number {
  if (labels) return Math.max(4, ...labels.map((label) => Buffer.byteLength(label)))
  const length = /^character.*\((\d+)\)$/.exec(type)?.[1]
  if (length) return 4 * Number(length) + 4
  return ['string', 'bytes', 'json', 'array'].includes(family) ? Number.POSITIVE_INFINITY : 16
}

async function readColumns(table: string, ask: Ask): Promise<Column[]> {
  const checks = await ask<'body'>(sql`
    select pg_get_expr(conbin, conrelid) as body from pg_constraint
    where conrelid = to_regclass(${table}) and contype = 'c' and convalidated and not connoinherit`)
  // A column is NOT NULL only if that was validated, and holds in every table that inherits it.
  const loose = await ask<'name'>(sql`
    with recursive family(id) as (
      select to_regclass(${table})::oid union select inhrelid from pg_inherits join family on inhparent = id)
    select distinct a.attname as name from family join pg_attribute a on a.attrelid = id
    where not a.attnotnull or exists (
      select from pg_constraint where conrelid = id and contype = 'n' and not convalidated and a.attnum = any (conkey))`)
  // A domain counts as the type that it is made from.
  const rows = await ask<'name' | 'type' | 'required' | 'labels' | 'holds_enums' | 'generated'>(sql`
    select a.attname as name, t.typnotnull::int as required, a.attgenerated::text as generated,
      case when t.typtype = 'd' then format_type(t.typbasetype, t.typtypmod) else format_type(t.oid, a.atttypmod) end as type,
      (select json_agg(enumlabel order by enumsortorder)::text from pg_enum where enumtypid in (t.oid, t.typbasetype)) as labels,
      exists (select from pg_type e where e.typtype = 'e' and e.typarray in (t.oid, t.typbasetype))::int as holds_enums
    from pg_attribute a join pg_type t on t.oid = a.atttypid
    where a.attrelid = to_regclass(${table}) and a.attnum > 0 and not a.attisdropped order by a.attnum`)
  const bodies = checks.map(({ body }) => tokenize(body))
  const columns = rows.map(({ name, type, required, labels, holds_enums, generated }): Column => {
    const column = {
      name,
      type,
      family: familyOf(type, FAMILIES),
      nullable: !Number(required) && loose.some((one) => one.name === name),
      unindexable: generated === 'v' ? 'is a virtual column. Make it a stored one' : undefined,
    }
    if (labels) return { ...column, family: 'enum', labels: JSON.parse(labels), isNativeEnum: true }
    if (column.family !== 'array') return withChecks(column, bodies)
    return { ...column, element: Number(holds_enums) ? 'enum' : familyOf(type.slice(0, -2), FAMILIES) }
  })
  return columns.map((column) => ({ ...column, width: widthOf(column) }))
}

async function readIndexes(table: string, ask: Ask): Promise<Index[]> {
  type Flag = 'is_unique' | 'is_primary' | 'is_partial' | 'is_usual' | 'options'
  const rows = await ask<'name' | 'method' | 'operators' | 'attname' | 'body' | Flag>(sql`
    select c.relname as name, m.amname as method, o.opcname as operators, a.attname, i.indoption[n] as options,
      i.indisunique::int as is_unique, i.indisprimary::int as is_primary, (i.indpred is not null)::int as is_partial,
      (o.opcdefault and i.indcollation[n] = coalesce(a.attcollation, i.indcollation[n]))::int as is_usual,
      pg_get_indexdef(i.indexrelid, n + 1, true) as body
    from pg_index i join pg_class c on c.oid = i.indexrelid join pg_am m on m.oid = c.relam
      cross join generate_series(0, i.indnkeyatts - 1) n join pg_opclass o on o.oid = i.indclass[n]
      left join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[n]
    where i.indrelid = to_regclass(${table}) and i.indisvalid order by c.relname, n`)
  return byName(rows).map((parts) => {
    const [{ name, method, operators, is_unique, is_primary, is_partial }] = parts
    return {
      name,
      kind: operators.endsWith('_trgm_ops') ? 'trigram' : /^(btree|hash)$/.test(method) ? 'plain' : 'other',
      unique: Boolean(Number(is_unique)),
      primary: Boolean(Number(is_primary)),
      partial: Boolean(Number(is_partial)),
      // The first bit of the options is DESC, and the second NULLS FIRST.
      parts: parts.map(({ attname, body, options, is_usual }) => ({
        ...(attname ? { column: attname } : { gist: gistOf(tokenize(body)) }),
        descending: Number(options) % 2 === 1,
        movesNulls: [1, 2].includes(Number(options)),
        unordered: method !== 'btree' || !Number(is_usual),
      })),
    }
  })
}

const spelt = (path: readonly string[]) => path.map(doubleQuoted).join('.')

export const postgres: Introspector = {
  hasCaseSensitiveNames: true,
  hasArrays: true,
  hasBooleans: true,
  indexesExpressions: 'immutable',
  movesNulls: 'declared index',
  quote: doubleQuoted,
  async readTable(path, ask) {
    const table = spelt(path)
    const [found] = await ask<'kind' | 'definition' | 'inherited' | 'taken'>(sql`
      select relkind::text as kind, pg_get_viewdef(oid, true) as definition,
        (relkind = 'r' and exists (select from pg_inherits where inhparent = c.oid))::int as inherited,
        (select json_agg(relname)::text from pg_class where relnamespace = c.relnamespace and relkind in ('i', 'I')) as taken
      from pg_class c where oid = to_regclass(${table})`)
    if (!found) return undefined
    return {
      path,
      columns: await readColumns(table, ask),
      indexes: await readIndexes(table, ask),
      implicitKey: [],
      definition: found.kind === 'v' ? tokenize(found.definition) : found.kind === 'f' ? [] : undefined,
      isDerived: found.kind === 'm',
      isInherited: Boolean(Number(found.inherited)),
      takenNames: JSON.parse(found.taken ?? '[]'),
    }
  },
  async listTables(ask) {
    // A dependency of type `e` marks what belongs to an extension.
    const rows = await ask<'name'>(sql`
      select relname as name from pg_class c join pg_namespace n on n.oid = relnamespace
      where relkind in ('r', 'p', 'v', 'm', 'f') and not relispartition and pg_table_is_visible(c.oid)
        and nspname = any (current_schemas(false))
        and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')`)
    return rows.map(({ name }) => name)
  },
  // A key to a partitioned table is repeated for each partition, with a `conparentid`.
  readForeignKeys: (table, ask) =>
    ask<keyof ForeignKeyPart>(sql`
      select k.conname as name, a.attname as part, t.relname as target, b.attname as referenced,
        case when not pg_table_is_visible(t.oid) then n.nspname end as home
      from pg_constraint k cross join unnest(k.conkey, k.confkey) with ordinality as pair (own, far, place)
        join pg_class t on t.oid = k.confrelid join pg_namespace n on n.oid = t.relnamespace
        join pg_attribute a on a.attrelid = k.conrelid and a.attnum = pair.own
        join pg_attribute b on b.attrelid = k.confrelid and b.attnum = pair.far
      where k.conrelid = to_regclass(${doubleQuoted(table)}) and k.contype = 'f' and k.conparentid = 0
      order by k.conname, pair.place`).then(toForeignKeys),
  pathCaveat: ({ name, type }) =>
    type === 'jsonb'
      ? undefined
      : `With the advised index, a write fails unless "${name}" can be cast to jsonb. Make it a jsonb column.`,
  entries: {
    maxBytes: MAX_ENTRY,
    async areTooLong({ path }, expressions, ask, literal) {
      // A role may be allowed a view and not its table, and a materialized view may not be filled yet.
      const readable = await ask(sql`
        select 1 from pg_class
        where oid = to_regclass(${spelt(path)}) and relispopulated and has_table_privilege(oid, 'select')`)
      if (readable.length === 0) return false
      const bytes = expressions.map((one) => `coalesce(octet_length(cast(${one} as text)), 0)`).join(' + ')
      const long = `select 1 from ${spelt(path)} where ${bytes} > ${MAX_ENTRY - ENTRY_OVERHEAD} limit 1`
      return (await ask(raw(literal(long)))).length > 0
    },
  },
  createIndex: ({ path }, name, body) => ({
    up: [`create index ${doubleQuoted(name)} on ${spelt(path)} ${body}`],
    down: [`drop index ${spelt(path.with(-1, name))}`],
  }),
  async trigrams(ask) {
    const [found] = await ask<'home'>(sql`
      select (select extnamespace::regnamespace::text from pg_extension where extname = name) as home
      from pg_available_extensions where name = 'pg_trgm'`)
    if (!found) return undefined
    if (found.home) return { operators: `${found.home}.gin_trgm_ops`, up: [], down: [] }
    return {
      operators: 'gin_trgm_ops',
      up: ['create extension if not exists pg_trgm'],
      // Another index may have come to need it since.
      down: [
        'do $$ begin drop extension if exists pg_trgm; exception when dependent_objects_still_exist then null; end $$',
      ],
    }
  },
}
