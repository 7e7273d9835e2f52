import type { Facet, ValueCount } from '../../core/aggregations.js'
import type { Filter } from '../../core/filter.js'
import type { Dialect } from '../../dialects/dialect.js'
import { compareSql } from '../../fields/index.js'
import { documentsOf, elementOf } from '../../fields/json.js'
import { columnsOf } from '../../filters/ast.js'
import type { Operand } from '../../filters/compile.js'
import { join, NOTHING, raw, type Sql, sql, where } from '../../sql-text/tag.js'
import { BASE, keyAlias, VALUES } from './aliases.js'
import { type Buckets, periodBuckets, valueBuckets } from './buckets.js'
import { type CompileContext, type Decoded, leanTable } from './context.js'
import { joinsFor } from './joins.js'
import { condition } from './where.js'

type Written = ReturnType<Decoded<ValueCount[]>['write']>

/** The columns of the values to count: the value, and its spelling where case is ignored. */
const [VALUE_NAME, SPELLING] = [raw('pwv'), raw('pws')]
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
function grouped({ rows, rowKey }: Counted, value: Sql, shown: Sql, spelling?: Buckets['spelling']): Sql {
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

/** Counts each bucket's rows. `ending` orders and limits the buckets. */
function byBuckets(source: Counted, { value, spelling, select, read }: Buckets, ending: Sql): Written {
  return {
    rest: sql`${grouped(source, value, select(spelling?.pick(sql`${VALUES}.${SPELLING}`) ?? VALUE), spelling)} ${ending}`,
    decode: (rows) => rows.map((row) => ({ value: read(row.pw0), count: Number(row.pw1) })),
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

/** Counts the matching rows by a facet's values, ranges or periods. */
export const selectFacet = (facet: Facet, filter: Filter | undefined): Decoded<ValueCount[]> => ({
  filter,
  paths: [facet],
  write(context) {
    const { dialect } = context
    const source = counted(facet, filter, context)
    if (facet.kind === 'ranges') return byRange(source, facet, dialect)
    if (facet.kind === 'calendar')
      return byBuckets(source, periodBuckets(source, facet.period, dialect), sql`order by ${nullLast(dialect)}`)
    const commonest = sql`order by count(*) desc, ${nullLast(dialect)} ${dialect.syntax.slice(facet.limit, 0, true)}`
    return byBuckets(source, valueBuckets(source, dialect), commonest)
  },
})
