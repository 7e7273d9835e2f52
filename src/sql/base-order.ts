import { ConfigError } from '../core/errors.js'
import { type Field, isDerived } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import type { SortKey } from '../core/query.js'
import { asStored } from '../cursors/order.js'
import { type BaseQuery, sameName } from './base-query.js'

/** The base query's ORDER BY, in terms of its result. */
export function baseOrder(base: BaseQuery, list: ListSettings): SortKey[] {
  return base.orderBy().map(({ column: source, descending, nulls }): SortKey => {
    const column = source && (base.shape ? base.shape.columnFor(source) : resultColumn(base, source))
    if (!column) {
      const what = source ? `"${source}", which is not a column of its result` : 'an expression'
      throw new ConfigError(
        `The base query is ordered by ${what}. Select it under a name, declare that as a field, and set defaultSort.`,
      )
    }
    const fields = [...list.fields.values()].filter(
      (field) => !isDerived(field) && field.type !== 'json' && field.type !== 'array',
    )
    const field =
      fields.find((declared) => declared.column === column) ??
      fields.find((declared) => !base.shape && sameName(base)(declared.column, column))
    if (!field) return { name: column, field: undeclared(column), descending, nulls, undeclared: true }
    return { name: field.name, field: asStored(field), descending, nulls: nulls ?? field.nulls }
  })
}

/** The result column that shows `source`. A guess that is wrong ends in the database's own error, never in another order. */
export function resultColumn(base: BaseQuery, source: string): string | undefined {
  const [outputs, same] = [base.columns(), sameName(base)]
  const name = source.split('.').at(-1) as string
  const bare = name === source
  const namesake = outputs.find((output) => same(output.name, name))
  if (bare && namesake) return namesake.name

  const unambiguous = bare || base.hasOneTable
  const shown = outputs.find(
    ({ source: from }) =>
      same(from, source) || same(from, name) || (unambiguous && same(from?.split('.').at(-1), name)),
  )
  if (shown) return shown.name
  if (namesake) return undefined

  const star = source.replace(/[^.]+$/, '*')
  const mayShow = outputs.some((output) =>
    output.name === '*'
      ? unambiguous || output.source === '*' || same(output.source, star)
      : !output.name && unambiguous,
  )
  return mayShow ? name : undefined
}

/** Stands for a result column that the list does not declare. */
function undeclared(column: string): Field {
  return {
    name: column,
    column,
    type: 'string',
    nullable: true,
    operators: [],
    sortable: false,
    hidden: false,
    timeZone: 'UTC',
  }
}
