import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import { isBlank } from '../../util/values.js'
import { show } from '../../util/wording.js'
import { findColumn, inOperator } from '../grid/columns.js'
import type { Test } from '../grid/filters.js'
import type { Columns } from './columns.js'
import { isEmpty, type OperatorTable, type ParamFilters, toFilter } from './conditions.js'
import { asRecord, isAbsent, valuesOf } from './wire.js'

const LOGIC: OperatorTable = {
  equal: '=',
  notEqual: '!=',
  greater: '>',
  greaterOrEqual: '>=',
  less: '<',
  lessOrEqual: '<=',
  contains: 'like',
  notContains: 'not like',
  starts: 'starts with',
  ends: 'ends with',
  empty: 'empty',
  notEmpty: '!empty',
}

export function readColumnControl(columns: Columns, list: ListSettings): ParamFilters[] {
  return columns.all.flatMap(({ name, sent, param: column }) => {
    if (name === undefined || sent.columnControl === undefined) return []
    const param = `${column}[columnControl]`
    const control = asRecord(sent.columnControl, param)
    const filters = [
      readInput(asRecord(control.search, param), name, param, list),
      readList(valuesOf(control.list), name, list),
    ]
    return filters.map((filters) => ({ param, filters }))
  })
}

function readInput(
  { logic, value, mask }: Record<string, unknown>,
  name: string,
  param: string,
  list: ListSettings,
): Test {
  if (isAbsent(logic) && isBlank(value)) return []
  const datesOnly = mask === 'YYYY-MM-DD'
  if (!isBlank(value) && !isAbsent(mask) && !datesOnly) {
    throw new RequestError(
      'invalid_value',
      param,
      `"${param}" has the mask ${show(mask)}. Only YYYY-MM-DD is supported.`,
    )
  }
  const masked = datesOnly && typeof value === 'string' ? value.replace(/(?<=^.{10})[T ].*/, '') : value
  return toFilter({ param, name, condition: logic, values: [masked], datesOnly }, LOGIC, list)
}

/** The ticked options. A blank one stands for empty cells. */
function readList(ticked: readonly unknown[], name: string, list: ListSettings): Test {
  const values = ticked.filter((value) => !isBlank(value))
  const among = [name, inOperator(findColumn(name, list)), values]
  if (values.length === ticked.length) return values.length > 0 ? among : []
  return [among, ['or'], isEmpty(name, list)]
}
