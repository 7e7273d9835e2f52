// The rows that stand for groups in a grid's reply.
import type { Schema } from '../../core/description.js'
import { COUNT } from '../../parse/groups.js'
import { stepsOf } from '../../parse/whitelist.js'
import { arrayOf, INTEGER, objectOf } from '../../response/schemas.js'
import { isRecord } from '../../util/values.js'
import type { GroupKey, Level } from './groups.js'

type Cells = Record<string, unknown>

/** The value of each aggregated column, from a group's item or a page's summary. */
export const valuesOf = ({ values }: Level, figures: Cells = {}): Cells =>
  Object.fromEntries(Array.from(values, ([column, name]) => [column, figures[name] ?? null]))

/** A group's own key, the keys that lead to it and end in that one, its number of rows, and its aggregates. */
export function groupOf(level: Level, group: string, item: unknown) {
  const figures = item as Cells
  const key = (figures[group] ?? '') as GroupKey
  return { key, keys: [...level.keys, key], count: figures[COUNT], values: valuesOf(level, figures) }
}

/** Puts a related column where a row has it: `{ 'shop.name': 'Oslo' }` becomes `{ shop: { name: 'Oslo' } }`. */
export function nested(cells: Cells): Cells {
  const put = (row: Cells, [step = '', ...rest]: string[], value: unknown): Cells => {
    const inner = row[step]
    return { ...row, [step]: rest.length > 0 ? put(isRecord(inner) ? inner : {}, rest, value) : value }
  }
  return Object.entries(cells).reduce<Cells>((row, [path, value]) => put(row, stepsOf(path), value), {})
}

export const AGGREGATES: Schema = {
  type: 'object',
  description: 'The value of each aggregated column.',
  additionalProperties: true,
}

/**
 * The schema of a group's row. `own` and `inGroup` are what one grid adds to the row and to its `_group`.
 * In an `anyOf` it goes before the item's, which it would also pass, as Fastify writes by the first that fits.
 */
export const describeGroupRow = (own: Record<string, Schema> = {}, inGroup: Record<string, Schema> = {}): Schema => ({
  description: 'A group of rows. Its key is under the name of its column, and is "" for blanks.',
  additionalProperties: true,
  ...objectOf({
    ...own,
    _group: objectOf({
      keys: { ...arrayOf({ type: ['string', 'number', 'boolean'] }), description: 'The `groupKeys` that open it.' },
      count: { ...INTEGER, description: 'Its number of rows.' },
      ...inGroup,
    }),
  }),
})
