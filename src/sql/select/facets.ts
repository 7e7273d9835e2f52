import { periodOf } from '../../aggregations/in-memory.js'
import type { Facet, Period, ValueCount } from '../../core/aggregations.js'
import type { Field } from '../../core/field.js'
import type { Filter } from '../../core/filter.js'
import type { Clocks, Dialect } from '../../dialects/dialect.js'
import { codecOf, compareSql, groupSql, isUnixTime } from '../../fields/index.js'
import { documentsOf, elementOf } from '../../fields/json.js'
import { type Shift, shiftsOf } from '../../fields/zones.js'
import { columnsOf } from '../../filters/ast.js'
import type { Operand } from '../../filters/compile.js'
import { itemValue } from '../../rows/values.js'
import { join, NOTHING, raw, type Sql, sql, where } from '../../sql-text/tag.js'
import { BASE, keyAlias } from './aliases.js'
import { type CompileContext, type Decoded, leanTable } from './context.js'
import { joinsFor } from './joins.js'
import { condition } from './where.js'

type Written = ReturnType<Decoded<ValueCount[]>['write']>

/** The subquery of the values to count, and its columns: the value, and its spelling where case is ignored. */
const [VALUES, VALUE_NAME, SPELLING] = [raw('pwf'), raw('pwv'), raw('pws')]
const VALUE = sql`${VALUES}.${VALUE_NAME}`
/** The subquery that pairs each row with each of its values. */
const PAIRS = raw('pwp')
/** A row's number, which stands in for a key where the list has none. */
const ROW_NUMBER = raw('pwn')

/** What a facet counts, and the rows that it counts them in. */
interface Counted extends Operand {
  /** From FROM on. */
  readonly rows: Sql
  /** What tells the base's rows apart, if one of them may come with several values. */
  readonly rowKey?: readonly Sql[]
}

/** A text whose case is ignored, and the aggregate that picks one of a group's spellings. */
interface Spelling {
  readonly column: Sql
  pick(text: Sql): Sql
}

function counted(facet: Facet, filter: Filter | undefined, context: CompileContext): Counted {
  const { via, field } = facet
  const { key } = context.list
  const own = context.joined(via)
  const operand = own.operand(facet.kind === 'calendar' ? own.withKind(field) : field)
  const elements = field.type === 'array' && documentsOf(context.dialect, field).elements(operand.column, field)
  const repeats = Boolean(elements) || via.some((relation) => relation.many)

  const lean = leanTable(
    [via[0]?.from ?? field.column, ...columnsOf(filter), ...key.map(({ column }) => column)],
    context,
  )
  const numbered = repeats && key.length === 0
  const table = numbered
    ? context.table.from(
        sql`select ${raw(BASE)}.*, row_number() over (order by (select null)) as ${ROW_NUMBER} from ${lean}`,
      )
    : lean
  const spread = elements ? sql` cross join ${elements.table}` : NOTHING
  const conditions = where(condition(filter, context), elements ? sql`${elements.value} is not null` : undefined)
  const keys = numbered ? [sql`${raw(BASE)}.${ROW_NUMBER}`] : key.map(({ column }) => context.table.column(column))
  return {
    ...(elements ? { column: elements.value, field: elementOf(field) } : operand),
    rows: sql`from ${table}${joinsFor([facet], context)}${spread}${conditions}`,
    rowKey: repeats ? keys : undefined,
  }
}

/**
 * `<shown> as pw0, count(*) as pw1 from (select <value> as pwv from …) pwf group by pwf.pwv`. A row that has one value
 * several times, through an array or a `many`, counts once for it.
 */
function grouped({ rows, rowKey }: Counted, value: Sql, shown: Sql, spelling?: Spelling): Sql {
  const keys = (rowKey ?? []).map((_, i) => keyAlias(i))
  const columns = [sql`${value} as ${VALUE_NAME}`, ...(rowKey ?? []).map((column, i) => sql`${column} as ${keys[i]}`)]
  const pairs = sql`select ${join(spelling ? [...columns, sql`${spelling.column} as ${SPELLING}`] : columns)} ${rows}`
  const least = spelling ? sql`, ${spelling.pick(SPELLING)} as ${SPELLING}` : NOTHING
  const once = rowKey
    ? sql`select ${VALUE_NAME}${least} from (${pairs}) ${PAIRS} group by ${VALUE_NAME}, ${join(keys)}`
    : pairs
  return sql`${shown} as pw0, count(*) as pw1 from (${once}) ${VALUES} group by ${VALUE}`
}

const nullLast = ({ syntax }: Dialect) => syntax.orderNulls(VALUE, raw('asc'), 'last')

function byValue(source: Counted, limit: number, dialect: Dialect): Written {
  const { column, field } = source
  const group = groupSql(dialect, field, column)
  const shown = (value: Sql) => codecOf(field).select?.(dialect, value, field) ?? value
  const pick = dialect.text.spellingOfGroup ?? ((text: Sql) => sql`min(${text})`)
  const statement = field.ignoreCase
    ? grouped(source, group, shown(pick(sql`${VALUES}.${SPELLING}`)), { column, pick })
    : grouped(source, group, shown(VALUE))
  return {
    rest: sql`${statement} order by count(*) desc, ${nullLast(dialect)} ${dialect.syntax.slice(limit, 0, true)}`,
    decode: (rows) => rows.map((row) => ({ value: itemValue(field, row.pw0), count: Number(row.pw1) }) as ValueCount),
  }
}

function byRange(source: Counted, { bounds }: Facet & { kind: 'ranges' }, dialect: Dialect): Written {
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

function byCalendar(source: Counted, period: Period, dialect: Dialect): Written {
  const { aggregations, values, text } = dialect
  const { column, field } = source
  const clocks = clocksOf(field)
  const isNumber = isUnixTime(field) && !(aggregations.readsMilliseconds && field.storedAs === 'milliseconds')
  const seconds = field.storedAs === 'seconds' ? column : sql`(${column} / 1000.0)`
  const group = isNumber
    ? aggregations.period(values.fromUnixTime(clocks.shift(seconds), 1), { ...field, type: 'date' }, period, clocks)
    : aggregations.period(column, field, period, clocks)
  return {
    rest: sql`${grouped(source, group, text.asText(VALUE, 'string'))} order by ${nullLast(dialect)}`,
    decode: (rows) => rows.map((row) => ({ value: periodOf(row.pw0, period), count: Number(row.pw1) })),
  }
}

/** Counts the matching rows by a facet's values, ranges or periods. */
export const selectFacet = (facet: Facet, filter: Filter | undefined): Decoded<ValueCount[]> => ({
  filter,
  paths: [facet],
  write(context) {
    const { dialect } = context
    const source = counted(facet, filter, context)
    if (facet.kind === 'values') return byValue(source, facet.limit, dialect)
    return facet.kind === 'ranges' ? byRange(source, facet, dialect) : byCalendar(source, facet.period, dialect)
  },
})
