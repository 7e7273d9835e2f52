// A page of groups. Window functions over the groups give their number and the grand total, so the rows are read once:
//   select pwg.pwg0, pwg.pwg1, count(*) over (), sum(pwg.pwg1) over () from (
//     select pwf.pwf0 as pwg0, sum(pwf.pwf1) as pwg1 from (
//       select pw."country" as pwf0, pw."total" as pwf1 from (<base>) pw where <filter>
//     ) pwf group by pwf.pwf0
//   ) pwg order by pwg.pwg1 desc, pwg.pwg0 limit 11
// The windows get a level of their own, as beside count(distinct …) MySQL misorders rows and MariaDB loses values.
import type { Aggregate, Grouping } from '../../core/aggregations.js'
import type { Filter } from '../../core/filter.js'
import type { Row, Window } from '../../core/source.js'
import type { Dialect } from '../../dialects/dialect.js'
import { groupSql } from '../../fields/index.js'
import { columnsOf } from '../../filters/ast.js'
import type { Operand } from '../../filters/compile.js'
import { COUNT } from '../../parse/groups.js'
import type { StoredRow } from '../../rows/values.js'
import { join, raw, type Sql, sql, where } from '../../sql-text/tag.js'
import { GROUPS, SUBQUERY, VALUES } from './aliases.js'
import { exactBuckets, periodBuckets, valueBuckets } from './buckets.js'
import { type CompileContext, type Decoded, leanTable } from './context.js'
import { joinsFor } from './joins.js'
import { shownValue } from './shown-value.js'
import { type Aggregator, newColumns, operandOf, overRows, type Reader, selectMeasure } from './summary.js'
import { condition } from './where.js'

/** A subquery's select list in the making. `pass` selects an expression, once, and returns its name outside. */
function subquery(alias: Sql): { readonly columns: Sql[]; pass(expression: Sql): Sql } {
  const columns: Sql[] = []
  const names = new Map<string | Sql, Sql>()
  function pass(expression: Sql): Sql {
    const key = expression.bindings.length > 0 ? expression : expression.text
    const name = names.get(key) ?? sql`${alias}${raw(columns.length)}`
    if (!names.has(key)) columns.push(sql`${expression} as ${name}`)
    names.set(key, name)
    return sql`${alias}.${name}`
  }
  return { columns, pass }
}

/** The rows grouped, from FROM on, with the subquery's columns for each group and each measure. */
function groupedRows(
  { groups, measures }: Omit<Grouping, 'order'>,
  filter: Filter | undefined,
  context: CompileContext,
) {
  const { dialect } = context
  const { columns, pass } = subquery(VALUES)
  const keys = groups.map(({ name, via, field, period, exact }) => {
    const table = context.joined(via)
    const buckets = period
      ? periodBuckets(table.operand(table.withKind(field)), period, dialect)
      : (exact ? exactBuckets : valueBuckets)(table.operand(field), dialect)
    const value = pass(buckets.value)
    const { spelling, tieBreak } = buckets
    const values = tieBreak ? [value, pass(tieBreak)] : [value]
    return { ...buckets, name, values, shown: spelling?.pick(pass(spelling.column)) ?? value }
  })
  const figures = measures.map((measure) => {
    const { name, aggregate } = measure
    const operand = operandOf(measure, context)
    return { name, aggregate, operand: { ...operand, column: pass(operand.column) } }
  })

  const paths = [...groups, ...measures]
  const table = leanTable(
    [...paths.map(({ via, field }) => via[0]?.from ?? field.column), ...columnsOf(filter)],
    context,
  )
  const rows = sql`select ${join(columns)} from ${table}${joinsFor(paths, context)}${where(condition(filter, context))}`
  const terms = keys.flatMap(({ values }) => values)
  // With no measure, an index may hold all that is read, and is then the faster way.
  const unindexed = measures.length > 0 && terms[0] && dialect.aggregations.unindexed?.(terms[0])
  if (unindexed) terms.push(unindexed)
  return { keys, figures, from: sql`from (${rows}) ${VALUES} group by ${join(terms)}` }
}

/** What groups are sorted by for one measure. What is selected will not do, as it may be text. */
function measureOrder(aggregate: Aggregate, operand: Operand, dialect: Dialect, call: Aggregator): Sql[] {
  const { column, field } = operand
  if (aggregate === 'distinct') return [call('count', sql`distinct ${groupSql(dialect, field, column)}`)]
  if (aggregate !== 'sum' && aggregate !== 'avg') return [call(aggregate, shownValue(operand, dialect))]
  const own = dialect.aggregations.sumOrder?.(column, field, (term) => call('sum', term))
  if (aggregate === 'sum') return own?.exact ?? [call('sum', column)]
  return [sql`${own?.approximate ?? sql`${call('sum', column)} * 1e0`} / nullif(${call('count', column)}, 0)`]
}

const readAll = (readers: readonly (readonly [name: string, read: Reader])[], row: StoredRow) =>
  Object.fromEntries(readers.map(([name, read]) => [name, read(row)]))

export const selectGroups = (grouping: Grouping, { filter, offset, limit, counted }: Window): Decoded<Row[]> => ({
  filter,
  paths: [...grouping.groups, ...grouping.measures],
  write(context) {
    const { dialect } = context
    const { keys, figures, from } = groupedRows(grouping, filter, context)
    const groups = subquery(GROUPS)
    const perGroup: Aggregator = (name, argument) => groups.pass(overRows(name, argument))
    const overGroups: Aggregator = (name, argument) =>
      sql`${overRows(name === 'count' ? 'sum' : name, perGroup(name, argument))} over ()`
    const count = perGroup('count', raw('*'))
    const { columns, add } = newColumns()
    const addAs = (expression: Sql, convert: (selected: unknown) => unknown): Reader => {
      const read = add(expression)
      return (row) => convert(read(row))
    }
    const readers = [
      ...keys.map(({ name, shown, select, read }) => [name, addAs(select(groups.pass(shown)), read)] as const),
      [COUNT, addAs(count, Number)] as const,
      ...figures.map(
        ({ name, aggregate, operand }) => [name, selectMeasure(aggregate, operand, dialect, add, perGroup)] as const,
      ),
    ]
    const total = counted ? add(raw('count(*) over ()')) : undefined
    // The groups' distinct values may overlap, so their counts do not add up.
    const totals = figures
      .filter(({ aggregate }) => counted && aggregate !== 'distinct')
      .map(
        ({ name, aggregate, operand }) => [name, selectMeasure(aggregate, operand, dialect, add, overGroups)] as const,
      )

    const terms = grouping.order.flatMap(({ name, descending, nulls }) => {
      const direction = raw(descending ? 'desc' : 'asc')
      if (name === COUNT) return [sql`${count} ${direction}`]
      const figure = figures.find((one) => one.name === name)
      const expressions = figure
        ? measureOrder(figure.aggregate, figure.operand, dialect, perGroup)
        : keys.filter((key) => key.name === name).flatMap(({ values }) => values.map(groups.pass))
      const isUsual = (nulls === 'first') === (dialect.syntax.nullsAreLargest === descending)
      return expressions.map((one) =>
        isUsual ? sql`${one} ${direction}` : dialect.syntax.orderNulls(one, direction, nulls),
      )
    })
    return {
      rest: sql`${join(columns)} from (select ${join(groups.columns)} ${from}) ${GROUPS} order by ${join(terms)} ${dialect.syntax.slice(limit, offset, true)}`,
      decode: (rows) =>
        rows.map((row, i) => ({
          values: readAll(readers, row),
          ...(total && i === 0 && { total: Number(total(row)), summary: readAll(totals, row) as Row['summary'] }),
        })),
    }
  },
})

/** `select count(*) from (select 1 from … group by …) pwr`. With a `limit`, it counts no further than that. */
export const selectGroupCount = (
  { groups }: Grouping,
  filter: Filter | undefined,
  limit?: number,
): Decoded<number> => ({
  filter,
  paths: groups,
  write(context) {
    const { from } = groupedRows({ groups, measures: [] }, filter, context)
    const some = limit === undefined ? from : sql`${from} ${context.dialect.syntax.slice(limit, 0, false)}`
    return {
      rest: sql`count(*) as pw0 from (select 1 as pwv ${some}) ${SUBQUERY}`,
      decode: ([row]) => Number(row?.pw0),
    }
  },
})
