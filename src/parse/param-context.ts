import { RequestError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Relation } from '../core/relation.js'
import { show } from '../util/wording.js'

/** The circumstances in which a param, or an option written like one, is read. */
export interface ParamContext {
  readonly list: ListSettings
  /** What refusals name. */
  readonly param: string
  /** Whether the developer wrote the names, which may then be any that are declared. */
  readonly trusted?: boolean
  /** The relations already entered, whose last list the names belong to. */
  readonly within?: readonly Relation[]
}

export const overLimit = (param: string, what: string, limit: number): RequestError =>
  new RequestError('limit_exceeded', param, `"${param}" has too many ${what}: at most ${limit} are allowed.`)

/** The names in values such as `a, b`, each once. */
export function splitNames(values: readonly unknown[], param: string): string[] {
  const names = values.flatMap((value) => {
    if (typeof value === 'string') return value.split(',')
    throw new RequestError('unknown_field', param, `"${param}" takes names separated by commas, not ${show(value)}.`)
  })
  return [...new Set(names.map((name) => name.trim()))].filter(Boolean)
}
