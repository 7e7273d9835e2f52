import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { Params } from '../../core/query.js'
import { overLimit } from '../../parse/param-context.js'
import { show } from '../../util/wording.js'
import type { Test } from '../grid/filters.js'
import type { Columns } from './columns.js'
import { type OperatorTable, type ParamFilters, toFilter } from './conditions.js'
import { asRecord, entriesOf, isAbsent, valuesOf } from './wire.js'

const param = 'searchBuilder'

const CONDITIONS: OperatorTable = {
  '=': '=',
  '!=': '!=',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
  between: 'between',
  '!between': 'not between',
  starts: 'starts with',
  '!starts': '!starts with',
  ends: 'ends with',
  '!ends': '!ends with',
  contains: 'like',
  '!contains': 'not like',
  without: 'not like',
  null: 'empty',
  '!null': '!empty',
}

export function readSearchBuilder(params: Params, columns: Columns, list: ListSettings): ParamFilters[] {
  function read(member: unknown, depth: number): Test {
    const node = asRecord(member, param)
    if (node.criteria === undefined) return readCriterion(node, columns, list)
    if (depth >= list.limits.nesting) throw overLimit(param, 'levels of nesting', list.limits.nesting)
    const joiner = [readLogic(node.logic)]
    const parts = entriesOf(node.criteria, param).map(([, child]) => read(child, depth + 1))
    return parts.filter((part) => part.length > 0).flatMap((part, i) => (i > 0 ? [joiner, part] : [part]))
  }
  return [{ param, filters: read(params.nested(param), 0) }]
}

function readLogic(logic: unknown): string {
  if (isAbsent(logic)) return 'and'
  if (typeof logic === 'string' && /^(and|or)$/i.test(logic)) return logic
  throw new RequestError('invalid_filter', param, `"${param}" has the logic ${show(logic)}. Allowed: AND, OR.`)
}

function readCriterion(node: Record<string, unknown>, columns: Columns, list: ListSettings): Test {
  const { condition, origData, data: title, value, value1, value2, type } = node
  if (isAbsent(condition) || (isAbsent(origData) && isAbsent(title))) return []
  const name = columns.nameFor(origData)
  if (name === undefined) {
    throw new RequestError(
      'unknown_field',
      param,
      `Cannot filter on the column ${show(title)}, whose \`data\` names no field.`,
    )
  }
  const values = value === undefined ? [value1, value2] : valuesOf(value)
  // The type of a formatted column ends in its format, such as `moment-DD/MM/YYYY`.
  const datesOnly = typeof type === 'string' && /^(moment|luxon|datetime)-[^Hh]+$/.test(type)
  return toFilter({ param, name, condition, values, datesOnly }, CONDITIONS, list)
}
