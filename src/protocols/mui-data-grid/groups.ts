// The Premium grid's row groups and aggregates.
import { z } from 'zod'
import type { Schema } from '../../core/description.js'
import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { Page } from '../../core/page.js'
import type { Params } from '../../core/query.js'
import { resolveMeasure } from '../../parse/aggregations.js'
import { resolveGroup } from '../../parse/groups.js'
import { objectOf, STRING } from '../../response/schemas.js'
import { isDated } from '../grid/columns.js'
import { AGGREGATES, describeGroupRow, groupOf, nested, valuesOf } from '../grid/group-rows.js'
import { type Level, readPath, readValues } from '../grid/groups.js'
import { listOf, readState } from '../grid/request.js'

/** A column that the grid adds to show one group stands for that group's own column. */
export const columnBehind = (field: string): string => /^__row_group_by_columns_group_(.+)__$/.exec(field)?.[1] ?? field

/** Returns `undefined` for a list that declares no groups. */
export function readLevel(params: Params, list: ListSettings): Level | undefined {
  if (list.groups.size === 0) return undefined
  const read = <T>(param: string, shape: z.ZodType<T>) => readState(params, param, shape, 'invalid_value')
  if (Object.keys(read('pivotModel', z.looseObject({})) ?? {}).length > 0) {
    const message = `This list cannot pivot its rows, as "pivotModel" asks. It can group them by: ${[...list.groups.keys()].join(', ')}.`
    throw new RequestError('invalid_value', 'pivotModel', message)
  }
  const groups = read('groupFields', listOf(z.string())) ?? []
  const path = readPath('groupFields', groups, read('groupKeys', z.array(z.unknown())) ?? [], list)
  const pairs = Object.entries(read('aggregationModel', z.record(z.string(), z.string())) ?? {})
  const values = readValues('aggregationModel', pairs, 'size', list)
  // The grid takes the totals of any reply for its footer.
  return { ...path, values, hasTotals: values.size > 0 && path.keys.length === 0 }
}

/** What takes the place of a plain reply's parts. */
export function writeLevel(level: Level, page: Page, list: ListSettings) {
  const { group, hasTotals } = level
  if (group === undefined && !hasTotals) return undefined
  const measures = Array.from(level.values, ([column, name]) => ({ column, ...resolveMeasure(name, list) }))
  const sums = measures.filter(({ aggregate }) => aggregate === 'sum')
  // To this grid, a sum of no values is 0.
  const withZeros = (values: Record<string, unknown>) => ({
    ...values,
    ...Object.fromEntries(sums.map(({ column }) => [column, values[column] ?? 0])),
  })
  const grouped = group === undefined ? undefined : resolveGroup(group, list)
  const dates = {
    key: grouped !== undefined && !grouped.period && isDated(grouped.field),
    values: measures
      .filter(({ aggregate, field }) => /min|max/.test(aggregate) && isDated(field))
      .map(({ column }) => column),
  }
  return {
    ...((dates.key || dates.values.length > 0) && { dates }),
    ...(hasTotals && { aggregateRow: withZeros(valuesOf(level, page.summary)) }),
    ...(group !== undefined && {
      rows: page.items.map((item) => {
        const { key, keys, count, values } = groupOf(level, group, item)
        return {
          ...nested({ [group]: key }),
          id: JSON.stringify(keys),
          _group: { keys, count, values: withZeros(values) },
        }
      }),
    }),
  }
}

export const GROUP_ROW: Schema = describeGroupRow({ id: STRING }, { values: AGGREGATES })

export const BESIDE_GROUPS: Record<string, Schema> = {
  aggregateRow: AGGREGATES,
  dates: {
    description: "Whether the groups' keys are dates, and which aggregated columns are.",
    ...objectOf({ key: { type: 'boolean' }, values: { type: 'array', items: STRING } }),
  },
}
