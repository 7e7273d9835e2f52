// Finds the kinds of a query's columns by SQL alone. The catalogue tells those that come from tables. For the others,
// COALESCE on a NULL gives a constant in the column's own type, and how that prints tells the type.
import type { ColumnKind } from '../../core/field.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { tokenize } from '../../sql-text/tokens.js'
import type { Asking, Inquiry } from '../dialect.js'
import { isRanked } from '../standard.js'
import { COMPUTED, type Origin, type Output, outputNamed, outputsOf } from './origins.js'

interface Listed {
  readonly name: string
  readonly type: string
  readonly isInView: boolean
}

const KINDS: readonly [type: RegExp, kind: ColumnKind | undefined][] = [
  [/^enum$/, 'ranked'],
  [/^set$/, 'set'],
  [/^timestamp$/, 'instant'],
  [/^date/, 'time'],
  [/^time$/, 'other'],
  [/^year$/, 'year'],
  [/^float$/, 'single'],
  [/^double$/, 'float'],
  [/^bit$/, 'bits'],
  [/^json$/, 'json'],
  [/^geom|point|linestring|polygon/, 'unordered'],
  [/binary|blob/, 'bytes'],
  [/char|text|uuid|inet/, 'text'],
]

const kindOf = ({ type }: Listed) => KINDS.find(([pattern]) => pattern.test(type))?.[1]

/** MariaDB lists JSON as LONGTEXT, and a view's column may be a constant or a quotient. */
const saysAll = ({ type, isInView }: Listed) => type !== 'longtext' && !(isInView && /char|decimal|double/.test(type))

/** `select column_name, data_type, … from information_schema.columns where …`, for each table that the query names. */
function* readOutputs({ query }: Inquiry): Asking<readonly Output<Listed>[]> {
  const tokens = tokenize(query.text, 'mysql')
  const tables = new Map<string, readonly string[]>()
  outputsOf(tokens, (table) => {
    tables.set(table.join('.'), table)
    return []
  })
  const selects = [...tables.values()].map((table, i) => {
    const where = sql`where table_schema = ${table.length > 1 ? table[0] : raw('database()')} and table_name = ${table.at(-1)}`
    return sql`select ${raw(String(i))} as pw0, column_name as pw1, cast(data_type as char) as pw2, ordinal_position as pw3,
      (select count(*) from information_schema.views ${where}) as pw4 from information_schema.columns ${where}`
  })
  const { rows } = selects.length > 0 ? yield sql`${join(selects, ' union all ')} order by pw3` : { rows: [] }
  const keys = [...tables.keys()]
  return outputsOf<Listed>(tokens, (table) =>
    rows
      .filter(({ pw0 }) => keys[Number(pw0)] === table.join('.'))
      .map(({ pw1, pw2, pw4 }) => ({ name: String(pw1), type: String(pw2), isInView: Number(pw4) > 0 })),
  )
}

/** `literal`, `text`, `bytes`, `null`, or `scalar` for a number or a time. */
const family = (column: Sql) => sql`case
  when coercibility(${column}) = coercibility(null) then 'null'
  when charset(${column}) = 'binary' then if(coercibility(${column}) = coercibility(0), 'scalar', 'bytes')
  when coercibility(${column}) = 4 and collation(${column}) <> collation('') then 'literal' else 'text' end`

/** Gives `[{}]` for JSON, and `["{}"]` for other text. */
const nested = (column: Sql) => sql`concat(json_array(coalesce(${column}, json_object())), '')`

/** `0.0000 0.33333333 0.1`: the column's zero, a third, and a FLOAT's tenth. For a time it is midnight. */
const samples = (column: Sql) => sql`if(charset(coalesce(${column}, 0)) = 'binary',
  concat_ws(' ', coalesce(${column}, 0), coalesce(${column}, 1) / 3, coalesce(${column}, cast(0.1 as float))),
  concat(coalesce(${column}, time '00:00:00')))`

function scalarKind(printed: string, origins: readonly Origin<Listed>[]): ColumnKind | undefined {
  const types = origins.map((origin) => (typeof origin === 'string' ? origin : origin.type))
  if (printed.startsWith('00:00')) return 'other'
  if (printed.includes(':')) {
    if (!types.every((type) => type === 'timestamp' || type === 'unknown')) return 'time'
    return types.includes('unknown') ? 'perhaps instant' : 'instant'
  }
  const [zero = '', third = '', tenth] = printed.split(' ')
  const places = zero.split('.')[1]?.length ?? 0
  if (places >= 4) return `rounded to ${Math.min(places, 30)}`
  if (types.every((type) => type === 'float')) return 'single'
  if (types.every((type) => type === 'year')) return 'year'
  if (types.every((type) => type === 'bit')) return 'bits'
  return third.length > 14 ? (tenth === '0.1' ? 'single' : 'float') : undefined
}

export function* inquire(inquiry: Inquiry, isMySql = false): Asking<[string, ColumnKind | undefined][]> {
  const { names, evaluate } = inquiry
  const outputs = yield* readOutputs(inquiry)
  const outputOf = (name: string) => outputNamed(outputs, name) ?? COMPUTED
  const kinds = new Map<string, ColumnKind | undefined>()
  for (const name of names) {
    const { origins, isDirect, isRecursive } = outputOf(name)
    const [listed] = origins
    if (typeof listed !== 'object' || !saysAll(listed)) continue
    const kind = kindOf(listed)
    // In a recursive CTE, MySQL 8 makes text of an ENUM, and MySQL 9 does not.
    if (isDirect && isRecursive && isMySql && isRanked(kind)) kinds.set(name, 'perhaps ranked')
    else if (isDirect || kind === 'unordered') kinds.set(name, kind)
  }

  const open = names.filter((name) => !kinds.has(name))
  const families = yield* evaluate(open, family)
  const named = (wanted: string) => open.filter((_, i) => families[i] === wanted)
  for (const kind of ['bytes', 'literal', 'text'] as const) for (const name of named(kind)) kinds.set(name, kind)
  for (const name of named('text')) {
    const { origins, isDirect } = outputOf(name)
    if (isDirect && origins.includes('unknown')) kinds.set(name, 'perhaps ranked')
  }
  // MySQL may call JSON binary.
  const [strings, scalars] = [[...named('text'), ...(isMySql ? named('bytes') : [])], named('scalar')]
  for (const [i, printed] of (yield* evaluate(strings, nested)).entries())
    if (printed === '[{}]') kinds.set(strings[i] as string, 'json')
  for (const [i, printed] of (yield* evaluate(scalars, samples)).entries())
    kinds.set(scalars[i] as string, scalarKind(printed, outputOf(scalars[i] as string).origins))
  return [...kinds]
}
