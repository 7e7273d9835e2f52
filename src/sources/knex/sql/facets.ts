import type { Field } from '../../../core/field.js'
import type { Filter } from '../../../core/filter.js'
import type { ListSettings } from '../../../core/list.js'
import type { Facet, Period, ValueCount } from '../../../core/overview.js'
import type { Clocks } from '../../../dialects/dialect.js'
import { join, NOTHING, raw, type Sql, sql, where } from '../../../dialects/sql.js'
import { codecOf, compareSql, isUnixTime } from '../../../fields/index.js'
import { documentsOf, elementOf } from '../../../fields/json.js'
import { type Shift, shiftsOf } from '../../../fields/zones.js'
import { columnsOf } from '../../../filters/ast.js'
import type { Operand } from '../../../filters/compile.js'
import { periodOf } from '../../figures.js'
import { itemValue, type StoredRow } from '../../rows.js'
import { BASE, type Composer } from './composer.js'
import { joinsFor } from './joins.js'

/** All that follows `select`, and how to read the rows that it gives. */
export interface Figure<T> {
  readonly rest: Sql
  decode(rows: readonly StoredRow[]): T
}

const VALUE = raw('pwf.pwv')

/** What a facet counts, and the rows that it counts them in. */
interface Counted extends Operand {
  /** From FROM on. */
  readonly rows: Sql
  /** What tells the base's rows apart, if one of them may come with several values. */
  readonly rowKey?: readonly Sql[]
}

function counted(facet: Facet, filter: Filter | undefined, { key }: ListSettings, composer: Composer): Counted {
  const { via, field } = facet
  const alias = composer.joinAlias(via)
  const operand = composer.operand(facet.kind === 'calendar' ? composer.withKind(field, alias) : field, alias)
  const elements = field.type === 'array' && documentsOf(composer.dialect, field).elements(operand.column, field)
  const repeats = Boolean(elements) || via.some((relation) => relation.many)

  const lean = composer.leanTable([
    via[0]?.from ?? field.column,
    ...columnsOf(filter),
    ...key.map(({ column }) => column),
  ])
  const numbered = repeats && key.length === 0
  const table = numbered
    ? composer.table(sql`select pw.*, row_number() over (order by (select null)) as pwn from ${lean}`)
    : lean
  const spread = elements ? sql` cross join ${elements.table}` : NOTHING
  const conditions = where(composer.condition(filter), elements ? sql`${elements.value} is not null` : undefined)
  const keys = numbered ? [raw(`${BASE}.pwn`)] : key.map(({ column }) => composer.column(column))
  return {
    ...(elements ? { column: elements.value, field: elementOf(field) } : operand),
    rows: sql`from ${table}${joinsFor([facet], composer)}${spread}${conditions}`,
    rowKey: repeats ? keys : undefined,
  }
}

/** Counts rows by `group`, which `shown` can select as `pwf.pwv`. A row counts once for each group that it is in. */
function grouped({ rows, rowKey }: Counted, group: Sql, shown: Sql, spelling?: Sql): Sql {
  const keys = (rowKey ?? []).map((_, i) => raw(`pwk${i}`))
  const columns = [sql`${group} as pwv`, ...(rowKey ?? []).map((column, i) => sql`${column} as ${keys[i]}`)]
  const pairs = sql`select ${join(spelling ? [...columns, sql`${spelling} as pws`] : columns)} ${rows}`
  const once = rowKey
    ? sql`select pwv${raw(spelling ? ', min(pws) as pws' : '')} from (${pairs}) pwp group by pwv, ${join(keys)}`
    : pairs
  return sql`${shown} as pw0, count(*) as pw1 from (${once}) pwf group by ${VALUE}`
}

const nullLast = ({ dialect }: Composer) => dialect.syntax.orderNulls(VALUE, raw('asc'), 'last')

function byValue(source: Counted, limit: number, composer: Composer): Figure<ValueCount[]> {
  const { dialect } = composer
  const { column, field } = source
  const statement = field.ignoreCase
    ? grouped(source, dialect.text.fold(column), raw('min(pwf.pws)'), column)
    : grouped(source, column, codecOf(field).select?.(dialect, VALUE, field) ?? VALUE)
  return {
    rest: sql`${statement} order by count(*) desc, ${nullLast(composer)} ${dialect.syntax.slice(limit, 0, true)}`,
    decode: (rows) => rows.map((row) => ({ value: itemValue(field, row.pw0), count: Number(row.pw1) }) as ValueCount),
  }
}

function byRange(source: Counted, { bounds }: Facet & { kind: 'ranges' }, { dialect }: Composer): Figure<ValueCount[]> {
  const { column, field, rows, rowKey } = source
  const below = bounds.map((bound) => compareSql(dialect, field, column, '<', bound))
  if (rowKey) {
    const cases = [...below, sql`${column} is not null`].map((test, i) => sql`when ${test} then ${raw(i)}`)
    return {
      rest: grouped(source, sql`case ${join(cases, ' ')} end`, VALUE),
      decode: (found) =>
        found.map((row) => ({ value: row.pw0 === null ? null : Number(row.pw0), count: Number(row.pw1) })),
    }
  }
  // Running totals need one pass and no grouping.
  const totals = [...below.map((test) => sql`case when ${test} then 1 end`), column]
  return {
    rest: sql`${join(totals.map((total, i) => sql`count(${total}) as ${raw(`pw${i}`)}`))} ${rows}`,
    decode: ([row = {}]) =>
      totals.map((_, i) => ({ value: i, count: Number(row[`pw${i}`]) - Number(row[`pw${i - 1}`] ?? 0) })),
  }
}

/** The offset in force at an instant, found by halving the zone's changes. */
function offsetOf(seconds: Sql, shifts: readonly Shift[]): Sql {
  const half = shifts.length >> 1
  const [from, offset] = shifts[half] as Shift
  if (half === 0) return raw(offset)
  return sql`case when ${seconds} < ${raw(from)} then ${offsetOf(seconds, shifts.slice(0, half))} else ${offsetOf(seconds, shifts.slice(half))} end`
}

const clocksOf = ({ type, timeZone }: Field): Clocks => ({
  timeZone,
  shift: (seconds) =>
    type === 'date' || timeZone === 'UTC' ? seconds : sql`(${seconds} + ${offsetOf(seconds, shiftsOf(timeZone))})`,
})

function byCalendar(source: Counted, period: Period, composer: Composer): Figure<ValueCount[]> {
  const { figures, values, text, sessions } = composer.dialect
  const { column, field } = source
  const clocks = clocksOf(field)
  // SQLite's own way reads milliseconds, beside any text in the same column.
  const isNumber = isUnixTime(field) && !(sessions.embedded && field.storedAs === 'milliseconds')
  const seconds = field.storedAs === 'seconds' ? column : sql`(${column} / 1000.0)`
  const group = isNumber
    ? figures.period(values.fromUnixTime(clocks.shift(seconds), 1), { ...field, type: 'date' }, period, clocks)
    : figures.period(column, field, period, clocks)
  return {
    rest: sql`${grouped(source, group, text.asText(VALUE, 'string'))} order by ${nullLast(composer)}`,
    decode: (rows) => rows.map((row) => ({ value: periodOf(row.pw0, period), count: Number(row.pw1) })),
  }
}

export function facetCounts(
  facet: Facet,
  filter: Filter | undefined,
  list: ListSettings,
  composer: Composer,
): Figure<ValueCount[]> {
  const source = counted(facet, filter, list, composer)
  if (facet.kind === 'values') return byValue(source, facet.limit, composer)
  return facet.kind === 'ranges' ? byRange(source, facet, composer) : byCalendar(source, facet.period, composer)
}
