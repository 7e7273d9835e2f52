import { RequestError, type RequestErrorCode } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { ParamName, Params } from '../core/query.js'
import { show } from '../util/wording.js'
import { Misshapen } from './brackets.js'

/** A param's values, and the name under which they came. */
export interface ParamValues {
  readonly param: string
  readonly values: readonly unknown[]
}

export const givenAs = (params: Params, param: string): ParamValues => ({ param, values: params.all(param) })

/** Whether a param came as an array, in JSON or as `name[]`. A comma in an array's value is part of that value. */
export const cameAsArray = (params: Params, param: string): boolean => typeof params.nested(param) === 'object'

/** A standard param, under the strongest of its names that was sent. */
export function given(params: Params, list: ListSettings, name: ParamName): ParamValues {
  for (const param of list.params[name]) {
    const values = params.all(param)
    if (values.length > 0) return { param, values }
  }
  return { param: list.params[name][0] ?? name, values: [] }
}

/** Refuses a param that this list has no use for. */
export function refuseAny({ param, values }: ParamValues, code: RequestErrorCode, reason: string): void {
  if (values.length > 0) throw new RequestError(code, param, `"${param}" is ${show(values[0])}, but ${reason}.`)
}

/** A param's brackets as a tree. What makes no tree is refused with `code`. */
export function treeOf(params: Params, param: string, code: RequestErrorCode): unknown {
  try {
    return params.tree(param)
  } catch (error) {
    throw error instanceof Misshapen ? new RequestError(code, param, error.message) : error
  }
}
