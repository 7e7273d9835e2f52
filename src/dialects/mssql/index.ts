import { NOTHING, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Dialect } from '../dialect.js'
import { toLike, wrapped } from '../patterns.js'
import {
  bindDecimal,
  booleanAsText,
  fitsInt64,
  orderNullsByCase,
  PERIOD_LENGTHS,
  standardPlans,
  standardSyntax,
  standardText,
  standardValues,
} from '../standard.js'

const isoText = (column: Sql) => sql`convert(nvarchar(40), ${column}, 121)`

const asText = (column: Sql) => sql`convert(nvarchar(max), ${column}, 126)`

const asDigits = (column: Sql) => sql`cast(${column} as nvarchar(50))`

// Knex would bind a fraction as decimal(38, 10).
const bindFloat = (value: number) => sql`cast(${String(value)} as float)`

export const mssql: Dialect = {
  name: 'SQL Server',
  syntax: {
    ...standardSyntax,
    hoistsCtes: true,
    skipsOnlyInOrder: true,
    numbersParameters: true,
    maxParameters: 2098,
    orderNulls: orderNullsByCase,
    slice: (limit, offset, ordered) =>
      raw(`${ordered ? '' : 'order by (select null) '}offset ${offset} rows fetch next ${limit} rows only`),
  },
  plans: {
    ...standardPlans,
    joinsKeys: true,
    seeks: 'or',
    // It has no way to say so.
    fence: NOTHING,
  },
  values: {
    ...standardValues,
    bindExact: (digits) => (fitsInt64(digits) ? sql`cast(${digits} as bigint)` : bindDecimal(digits, 38, 38)),
    bindFloat,
    compareTime: (column, sign, { local }) => sql`${column} ${raw(sign)} cast(${local} as datetime2(6))`,
    fromUnixTime: (column, perSecond) =>
      sql`dateadd(second, ${column} / ${raw(perSecond)} % 86400, dateadd(day, ${column} / ${raw(perSecond * 86_400)}, cast('1970-01-01' as datetime2)))`,
    hex: (column) => sql`lower(convert(varchar(max), ${column}, 2))`,
    selectExact: asDigits,
    selectTime: isoText,
  },
  text: {
    ...standardText,
    asText(column, type) {
      if (type === 'boolean') return booleanAsText(column)
      return type === 'date' || type === 'datetime' ? isoText(column) : sql`cast(${column} as nvarchar(max))`
    },
    match(text, pattern) {
      const collation = raw(
        `Latin1_General_100_${pattern.caseSensitive ? 'CS' : 'CI'}_${pattern.ignoreAccents ? 'AI' : 'AS'}`,
      )
      const escaped = toLike(pattern, /[!%_[]/g)
      const spelt = pattern.anyApostrophe ? escaped.replace(/['‘’]/g, "['‘’]") : escaped
      // With no regular expressions, a word begins only after a space.
      const [subject, wanted] = pattern.atWordStart ? [sql`concat(' ', ${text})`, `% ${spelt.slice(1)}`] : [text, spelt]
      const like = wrapped(pattern, sql`${wanted}`)
      return sql`${wrapped(pattern, subject)} collate ${collation} like ${like} escape '!'`
    },
  },
  aggregations: {
    // The sum of an `int` is an `int`, and would overflow.
    sum: (column, { type }, sum) => [
      [type === 'number' ? sum(column) : asDigits(sum(sql`${column} * cast(1 as decimal(1, 0))`)), 0],
    ],
    sumOrder(column, _, sum) {
      const total = sum(sql`${column} * cast(1 as decimal(1, 0))`)
      return { exact: [total], approximate: sql`${total} * 1e0` }
    },
    period(held, _, period, { stored }) {
      const difference = stored?.difference(sql`datediff_big(second, '19700101', ${held})`)
      const column = difference ? sql`dateadd(second, ${difference}, cast(${held} as datetime2))` : held
      const day = sql`cast(${column} as date)`
      // The calendar's first day is a Monday, whatever DATEFIRST says.
      const monday = sql`dateadd(day, -(datediff(day, cast('0001-01-01' as date), ${day}) % 7), ${day})`
      const quarter = sql`datefromparts(year(${day}), datepart(quarter, ${day}) * 3, 1)`
      const within = period === 'week' ? monday : period === 'quarter' ? quarter : column
      return sql`left(${isoText(within)}, ${raw(PERIOD_LENGTHS[period])})`
    },
  },
  keyset: {
    selectSortValue(column, { type }) {
      if (type === 'number') return [column]
      if (type === 'bigint' || type === 'decimal') return [asDigits(column)]
      return [asText(column)]
    },
    bindSortValue: (stored) => (typeof stored === 'number' ? bindFloat(stored) : sql`${stored}`),
  },
  joinKeys: {
    select: asText,
    among: (column, values) => sql`${column} in (select value from openjson(${JSON.stringify(values)}))`,
  },
  sessions: {
    embedded: false,
  },
  errors: {
    missingColumn: /Invalid column name '(.+)'/,
    duplicateColumn: /The column '(.+)' was specified multiple times/,
    timedOut: ({ code }) => code === 'ETIMEOUT',
  },
}
