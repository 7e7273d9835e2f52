import { ConfigError } from '../core/errors.js'
import type { Value } from '../core/field.js'
import type { Filter } from '../core/filter.js'
import type { Position } from '../core/position.js'
import type { SortKey } from '../core/query.js'
import type { Run, Source, Table } from '../core/source.js'
import { isRecord } from '../core/values.js'
import { codecs } from '../fields/index.js'
import { evaluate, type Subject } from '../filters/evaluate.js'
import { checkUnique, markValue, missingColumn, planValues, type StoredRow, writeValue } from './rows.js'

/**
 * Pages, sorts and filters an array as if it were a table. Text sorts by code point, and NULLs sort first.
 * @example await paginate(fromArray(countries), req, { list })
 */
export function fromArray<Row extends object>(rows: readonly Row[]): Source<Row> {
  if (!Array.isArray(rows) || !rows.every(isRecord)) throw new ConfigError('fromArray takes an array of objects.')
  return { open: (run) => arrayTable(rows as readonly StoredRow[], run) }
}

function arrayTable(rows: readonly StoredRow[], { list }: Run): Table {
  if (list.like.wrap)
    throw new ConfigError('`like.wrap` is an SQL function, which fromArray cannot run. Use list.with({ like: {} }).')
  const fields = [...list.fields.values()]
  const missing = rows.length > 0 && fields.find((field) => !rows.some((row) => field.column in row))
  if (missing) throw missingColumn(missing.column)

  const subject = (row: StoredRow): Subject => ({ value: (field) => writeValue(field, row[field.column]) })
  const matching = (filter?: Filter) => (filter ? rows.filter((row) => evaluate(filter, subject(row))) : rows)

  return {
    baseOrder: () => [],
    count: async (filter) => matching(filter).length,
    async read({ filter, order, after, before, offset, limit }) {
      const page = matching(filter)
        .map((row) => ({ row, keys: order.map((key) => subject(row).value(key.field)) }))
        .filter(
          ({ keys }) =>
            (!after || compareTo(after, order, keys) > 0) && (!before || compareTo(before, order, keys) < 0),
        )
        .sort((a, b) => compareKeys(order, a.keys, b.keys))
        .slice(offset, offset + limit)
        .map(({ row }) => ({
          values: planValues(Object.keys(row), fields, (field) => field.column)(row),
          marks: () => order.map((key) => ({ value: markValue(key, row[key.field.column]) })),
        }))
      checkUnique(page, list)
      return page
    },
  }
}

/** Above zero if a row with these keys follows the place, and below if it precedes it. */
const compareTo = ({ marks, side }: Position, order: readonly SortKey[], keys: readonly (Value | null)[]) =>
  compareKeys(
    order,
    keys,
    marks.map((mark) => mark.value),
  ) || -(side ?? 0)

function compareKeys(order: readonly SortKey[], a: readonly (Value | null)[], b: readonly (Value | null)[]): number {
  for (const [i, { field, descending, nulls }] of order.entries()) {
    const [x = null, y = null] = [a[i], b[i]]
    if (x === y) continue
    if (x === null || y === null) return (x === null) === (nulls ? nulls === 'first' : !descending) ? -1 : 1
    const result = codecs[field.type].order(x, y)
    if (result) return descending ? -result : result
  }
  return 0
}
