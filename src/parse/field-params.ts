// Under `fieldParams`, `status=paid` and `total[gte]=5` filter the fields that they name.
import type { ListSettings } from '../core/list.js'
import type { Params } from '../core/query.js'
import { treeOf } from '../request/param-values.js'
import { withoutBlanks } from './filter-objects.js'
import { offered } from './whitelist.js'

/** The fields that plain params may name. One that cannot be filtered on counts too, so that it is refused, not ignored. */
export function fieldParamNames(list: ListSettings): string[] {
  if (!list.fieldParams) return []
  const own = [...list.fields.values()].filter((field) => !field.hidden).map((field) => field.name)
  return [...new Set([...own, ...offered('filter', list).map(([path]) => path)])]
}

export function isFieldParam(name: string, list: ListSettings): boolean {
  if (!list.fieldParams) return false
  const field = list.fields.get(name)
  if (field) return !field.hidden || field.operators.length > 0
  return list.relations.get(name.split('.', 1)[0] as string)?.allows.filter ?? false
}

/** A filter object for each plain param that names a field. `taken` are the protocol's own. */
export function readFieldParams(params: Params, list: ListSettings, taken: ReadonlySet<string>) {
  if (!list.fieldParams) return []
  const names = params
    .names()
    .filter((name) => !list.paramNames.has(name) && !taken.has(name) && isFieldParam(name, list))
  // In one order, so that a cursor does not depend on how the URL was arranged.
  return names.sort().flatMap((param) => {
    const plain = params.bare(param)
    const tests = [plain.length > 1 ? plain : plain[0], withoutBlanks(treeOf(params, param, 'invalid_filter'))]
    return tests.filter((test) => test !== undefined).map((test) => ({ param, filters: { [param]: test } }))
  })
}
