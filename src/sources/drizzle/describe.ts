import { ConfigError } from '../../core/errors.js'
import { resultColumn } from '../../sql/base-order.js'
import type { BaseQuery } from '../../sql/base-query.js'
import type { Driver } from '../../sql/driver.js'
import { describeText } from '../plain/describe.js'
import { withNamedColumns, withoutCasts } from './column-names.js'
import type { Compiled } from './internals.js'

/** Describes a query whose SQL keeps the database's names, while the app knows its columns by their paths in a row. */
export function describeDrizzle({ text, values, paths, decode, casts }: Compiled, driver: Driver): BaseQuery {
  const { text: named, names } = withNamedColumns(withoutCasts(text, casts), driver.dialect.syntax.lexing)
  if (names.length !== paths.length) {
    throw new ConfigError(
      `The base query selects ${names.length} columns under ${paths.length} keys. Give each key one column or expression.`,
    )
  }
  const keys = paths.map((path) => path.join('.'))
  const base = describeText({ text: named, values, driver })
  const keyOf = (name: string | undefined) => keys[names.indexOf(name as string)]
  // In place of the casts, the driver gives every integer as a BigInt.
  const asSelected = (cell: unknown, i: number) =>
    cell !== null && casts.includes(i) ? String(cell) : typeof cell === 'bigint' ? Number(cell) : cell
  const cellsOf = (row: object) => (casts.length > 0 ? Object.values(row).map(asSelected) : Object.values(row))
  return {
    ...base,
    quote: (name) => base.quote(names[keys.indexOf(name)] ?? name),
    quoteTable: base.quote,
    columns: () => base.columns().map((column) => ({ ...column, name: keyOf(column.name) })),
    shape: {
      pathOf: (column) => paths[keys.indexOf(column)],
      columnFor: (source) => keyOf(resultColumn(base, source)),
    },
    mapRows: async (rows) => decode(rows.map(cellsOf)),
  }
}
