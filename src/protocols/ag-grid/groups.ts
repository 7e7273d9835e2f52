// The server-side row model's row groups, aggregates and grand total.
import { z } from 'zod'
import type { Parameter } from '../../core/description.js'
import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { Page } from '../../core/page.js'
import type { Params } from '../../core/query.js'
import { BOOLEAN, parameter, STRING } from '../../response/schemas.js'
import { groupOf, nested, valuesOf } from '../grid/group-rows.js'
import { type Level, readPath, readValues } from '../grid/groups.js'
import { checkShape, membersOf, misshapen, nestedParam } from '../grid/request.js'

interface AgLevel extends Level {
  /** Pivot mode with no groups shows one row, of totals. */
  readonly isOnlyTotals: boolean
}

const GROUP_COLUMN = z.object({ id: z.string() })
const VALUE_COLUMN = z.object({ id: z.string(), aggFunc: z.string() })

/** Whether this is a column that the grid adds to show groups. A sort by one also names the columns behind it. */
export const isAutoColumn = (colId: string): boolean => /^ag-Grid-AutoColumn(-|$)/.test(colId)

/** Returns `undefined` for a list that declares no groups. */
export function readLevel(params: Params, list: ListSettings): AgLevel | undefined {
  if (list.groups.size === 0) return undefined
  const members = (param: string) => membersOf(nestedParam(params, param, 'invalid_value'), param, 'invalid_value')
  const shaped = <T>(param: string, sent: unknown, shape: z.ZodType<T>, needs: string) =>
    checkShape(sent, shape, () => misshapen('invalid_value', param, sent, needs))
  const isSet = (param: string) =>
    shaped(param, nestedParam(params, param, 'invalid_value') ?? false, z.boolean(), 'true or false')

  const [isPivot, needsGrandTotal] = [isSet('pivotMode'), isSet('needsGrandTotal')]
  if (isPivot && members('pivotCols').length > 0) {
    const message = `This list cannot pivot its rows, as "pivotCols" asks. It can group them by: ${[...list.groups.keys()].join(', ')}.`
    throw new RequestError('invalid_value', 'pivotCols', message)
  }
  const groups = members('rowGroupCols').map((sent) => shaped('rowGroupCols', sent, GROUP_COLUMN, 'an "id"').id)
  const path = readPath('rowGroupCols', groups, members('groupKeys'), list)
  const isOnlyTotals = isPivot && groups.length === 0
  const hasTotals = isOnlyTotals || (needsGrandTotal && path.keys.length === 0)
  // The grid sends its value columns even while it shows no aggregate.
  const pairs = (groups.length > 0 || hasTotals ? members('valueCols') : []).map((sent) => {
    const { id, aggFunc } = shaped('valueCols', sent, VALUE_COLUMN, 'an "id" and the name of an "aggFunc"')
    return [id, aggFunc] as const
  })
  return { ...path, values: readValues('valueCols', pairs, 'count', list), hasTotals, isOnlyTotals }
}

/** What takes the place of a plain reply's parts. */
export function writeLevel(level: AgLevel, page: Page) {
  const { group, hasTotals, isOnlyTotals } = level
  const totals = nested(valuesOf(level, page.summary))
  return {
    ...(hasTotals && { grandTotalData: totals }),
    ...(isOnlyTotals && { rowData: [totals], rowCount: 1, nextCursor: undefined }),
    ...(group !== undefined && {
      rowData: page.items.map((item) => {
        const { key, keys, count, values } = groupOf(level, group, item)
        return { ...nested({ ...values, [group]: key }), _group: { keys, count } }
      }),
    }),
  }
}

export const groupParameters = ({ groups }: ListSettings): Parameter[] => [
  parameter(
    'rowGroupCols',
    `The columns to group by, as JSON. An \`id\` is one of: ${[...groups.keys()].join(', ')}.`,
    STRING,
  ),
  parameter('groupKeys', 'The keys of the open groups, as JSON.', STRING),
  parameter('valueCols', 'The columns to aggregate, as JSON: each with an `id` and an `aggFunc`.', STRING),
  parameter('needsGrandTotal', 'Asks for `grandTotalData`.', BOOLEAN),
]
