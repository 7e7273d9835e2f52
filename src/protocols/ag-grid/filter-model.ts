// The structure of `filterModel`: columns, joined conditions, multi filters and the advanced filter's tree.
import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import { overLimit } from '../../parse/param-context.js'
import { isRecord } from '../../util/values.js'
import { choices, show } from '../../util/wording.js'
import { type Column, findColumn } from '../grid/columns.js'
import { allOf, anyOf, type Test } from '../grid/filters.js'
import { membersOf, misshapen } from '../grid/request.js'
import { type AgGridOptions, dateCondition, numberCondition, PARAM, setCondition, textCondition } from './conditions.js'

const CONDITIONS = new Map<unknown, typeof dateCondition>([
  ['text', textCondition],
  ['number', numberCondition],
  ['bigint', numberCondition],
  ['date', dateCondition],
  ['set', setCondition],
  // Only the advanced filter sends the rest.
  ['boolean', textCondition],
  ['object', textCondition],
  ['dateString', dateCondition],
  ['dateTime', dateCondition],
  ['dateTimeString', dateCondition],
])

const invalid = (part: unknown, expected: string) => misshapen('invalid_filter', PARAM, part, expected)

export function readFilterModel(sent: unknown, list: ListSettings, options: AgGridOptions): Test {
  let conditions = 0

  /** `name` is the column that the filter stands under. In the advanced filter, each condition names its own. */
  function read(model: unknown, name: string | undefined, depth: number, outerType?: unknown): Test {
    if (!isRecord(model)) throw invalid(model, 'a filter')
    if (depth > list.limits.nesting) throw overLimit(PARAM, 'levels of nesting', list.limits.nesting)
    const filterType = model.filterType ?? outerType
    const readEach = (members: unknown) =>
      membersOf(members, PARAM, 'invalid_filter').map((member) =>
        member === null && filterType === 'multi' ? [] : read(member, name, depth + 1, filterType),
      )

    if (filterType === 'multi') return allOf(readEach(model.filterModels))
    if (filterType === 'join') return joinerOf(model.type)(readEach(model.conditions))
    if ('operator' in model || 'conditions' in model) {
      if (!model.conditions) throw invalid(model, 'a list of "conditions"')
      return joinerOf(model.operator)(readEach(model.conditions))
    }
    const colId = name ?? model.colId
    if (typeof colId !== 'string') throw invalid(model, 'a filter with a "colId"')
    if (++conditions > list.limits.conditions) throw overLimit(PARAM, 'conditions', list.limits.conditions)
    const column = findColumn(colId, list)
    return conditionOf(filterType, column)(model, column, options, list)
  }

  if (sent === undefined || sent === null) return []
  if (!isRecord(sent)) throw invalid(sent, 'an object of filters')
  if (typeof sent.filterType === 'string') return read(sent, undefined, 0)
  return allOf(Object.entries(sent).map(([name, model]) => (model === null ? [] : read(model, name, 0))))
}

function joinerOf(word: unknown): typeof allOf {
  if (word !== 'AND' && word !== 'OR') throw invalid(word, '"AND" or "OR"')
  return word === 'AND' ? allOf : anyOf
}

function conditionOf(filterType: unknown, { name }: Column): typeof dateCondition {
  const condition = CONDITIONS.get(filterType)
  if (condition) return condition
  const advice = choices('', ['text', 'number', 'bigint', 'date', 'set', 'multi'])
  const message = `Cannot filter on ${show(name)} with the filterType ${show(filterType)}. ${advice}`
  throw new RequestError('invalid_filter', PARAM, message)
}
