import type { Field } from '../../core/field.js'
import { connect, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Documents } from '../dialect.js'
import { literal } from '../standard.js'
import { asText } from './values.js'

// On a `jsonb` column the cast is nothing, and indexes still match.
const asJsonb = (column: Sql) => sql`cast(${column} as jsonb)`

const isNative = ({ storedAs }: Field) => storedAs !== 'json'

function follow(column: Sql, { path = [] }: Field, last: '->' | '->>'): Sql {
  const arrow = (i: number) => raw(i === path.length - 1 ? last : '->')
  return sql`(${path.reduce((at, key, i) => sql`${at} ${arrow(i)} cast(${literal(key)} as text)`, asJsonb(column))})`
}

/** A JSON value as a type of SQL's, given the value and its text. */
function typed(value: Sql, text: Sql, type: Field['type'] = 'string'): Sql {
  const ifIs = (name: string, result: Sql) => sql`case when jsonb_typeof(${value}) = '${raw(name)}' then ${result} end`
  if (type === 'string' || type === 'enum') return ifIs('string', text)
  if (type === 'boolean') return ifIs('boolean', sql`cast(${text} as boolean)`)
  const number = sql`cast(${text} as numeric)`
  if (type !== 'integer') return ifIs('number', number)
  const isSafe = sql`${number} % 1 = 0 and abs(${number}) <= ${raw(Number.MAX_SAFE_INTEGER)}`
  return ifIs('number', sql`case when ${isSafe} then cast(${number} as bigint) end`)
}

const ifArray = (column: Sql) => sql`case when jsonb_typeof(${asJsonb(column)}) = 'array' then ${asJsonb(column)} end`

/** An array of integers in a type that can hold `widest`. Values take their column's type, and fail beyond its range. */
function widened(column: Sql, widest: number): Sql {
  if (widest < 2 ** 15) return column
  // CASE widens only a `smallint[]`. The planner folds it away, so the others keep their index.
  if (widest < 2 ** 31) return sql`case when true then ${column} else cast(null as integer[]) end`
  return sql`cast(${column} as ${raw(widest < 2 ** 63 ? 'bigint' : 'numeric')}[])`
}

export const documents: Documents = {
  select: asText,
  selectArray: (column, field) => asText(isNative(field) ? sql`to_jsonb(${column})` : column),
  presence(column, field) {
    if (field.type === 'json') return sql`nullif(jsonb_typeof(${asJsonb(column)}), 'null')`
    return isNative(field) ? column : ifArray(column)
  },
  extract: (column, field) => typed(follow(column, field, '->'), follow(column, field, '->>'), field.type),
  indexedText: (column, field) => follow(column, field, '->>'),
  elements(column, field) {
    if (isNative(field)) return { table: sql`unnest(${column}) pwe(pwv)`, value: raw('pwe.pwv') }
    const value = typed(raw('pwe.pwv'), raw("(pwe.pwv #>> '{}')"), field.of)
    return { table: sql`jsonb_array_elements(${ifArray(column)}) pwe(pwv)`, value }
  },
  has(column, field, values, all) {
    if (!isNative(field)) {
      const holds = (some: unknown) => sql`${asJsonb(column)} @> cast(${JSON.stringify(some)} as jsonb)`
      return all
        ? holds(values)
        : connect(
            values.map((value) => holds([value])),
            'or',
          )
    }
    const widest = field.of === 'integer' ? Math.max(0, ...values.map((value) => Math.abs(Number(value)))) : 0
    return sql`${widened(column, widest)} ${raw(all ? '@>' : '&&')} ${values}`
  },
}
