// Which resource type each list's rows have, and which of their fields a request wants.
import { ConfigError, RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { Params } from '../../core/query.js'
import { pathName, type Relation } from '../../core/relation.js'
import { splitNames } from '../../parse/param-context.js'
import { onward } from '../../parse/whitelist.js'
import { isBlank, toArray } from '../../util/values.js'
import { choices, show } from '../../util/wording.js'
import { familyOf } from './request.js'

/** The options of `jsonApi()`. */
export interface JsonApiOptions {
  /** The resource type of the list's rows. */
  type: string
  /**
   * The types of related rows, by path: `{ album: 'albums', 'album.artist': 'artists' }`.
   * Default: the `type` of the related list's own `jsonApi()`, or else the relation's name.
   */
  types?: Readonly<Record<string, string>>
}

/** The `type` that each `jsonApi()` protocol was made with. */
export const declaredTypes = new WeakMap<object, string>()

export function typeAt(via: readonly Relation[], { type, types = {} }: JsonApiOptions): string {
  const relation = via.at(-1)
  if (!relation) return type
  const named = Object.hasOwn(types, pathName(via)) ? types[pathName(via)] : undefined
  return named ?? declaredTypes.get(relation.list().protocol) ?? relation.name
}

/** The list itself, and every path of relations that a request may include. */
export function reachable(list: ListSettings, via: readonly Relation[] = []): (readonly Relation[])[] {
  return [via, ...onward(via, 'select', { list, param: '' }).flatMap((next) => reachable(list, [...via, next]))]
}

/** The field that gives a resource its id. */
export function idField({ key: [field, ...others] }: ListSettings, type: string): string {
  if (field && !field.hidden && others.length === 0) return field.name
  throw new ConfigError(`jsonApi(): "${type}" needs a key of one field that is not hidden, for its resources' ids.`)
}

export function checkAttribute(name: string, type: string): void {
  if (name !== 'type' && name !== 'id') return
  throw new ConfigError(
    `jsonApi(): "${type}" cannot have an attribute named "${name}". Declare that column under another name, or hide it.`,
  )
}

/** Resources of one type and id are merged, so a type that is only a relation's name must not stand for two lists. */
export function checkTypes(list: ListSettings, options: JsonApiOptions): void {
  const all = reachable(list).map((via) => ({ via, type: typeAt(via, options), rows: via.at(-1)?.list() ?? list }))
  const shape = ({ fields }: ListSettings) => [...fields.keys()].join()
  for (const path of Object.keys(options.types ?? {})) {
    const paths = all.slice(1).map(({ via }) => pathName(via))
    if (!paths.includes(path))
      throw new ConfigError(`jsonApi(): types names "${path}", which cannot be included. ${choices(path, paths)}`)
  }
  for (const { via, type, rows } of all.slice(1)) {
    const isGuessed = !Object.hasOwn(options.types ?? {}, pathName(via)) && !declaredTypes.has(rows.protocol)
    const clashes = all.some(
      (other) => other.type === type && (other.via.length > 0 ? other.rows !== rows : shape(list) !== shape(rows)),
    )
    if (isGuessed && clashes)
      throw new ConfigError(
        `jsonApi(): two lists would have the type "${type}". Name the type of "${pathName(via)}" in \`types\`.`,
      )
  }
}

/** For each type that `fields[type]` narrows, the attributes and relationships to keep. */
export function readFieldsets(params: Params, list: ListSettings, options: JsonApiOptions): Map<string, string[]> {
  const entries = familyOf(params, 'fields', 'unknown_field').map(([type, value]): [string, string[]] => {
    const param = `fields[${type}]`
    const paths = reachable(list).filter((via) => typeAt(via, options) === type)
    if (paths.length === 0) {
      const known = new Set(reachable(list).map((via) => typeAt(via, options)))
      throw new RequestError('unknown_field', param, `There is no type ${show(type)}. ${choices(type, [...known])}`)
    }
    const allowed = paths
      .flatMap((via) => [
        ...[...(via.at(-1)?.list() ?? list).fields.values()].filter((field) => !field.hidden),
        ...onward(via, 'select', { list, param }),
      ])
      .map(({ name }) => name)
    const names = splitNames(
      toArray(value).filter((one) => !isBlank(one)),
      param,
    )
    const unknown = names.find((name) => !allowed.includes(name))
    if (unknown)
      throw new RequestError('unknown_field', param, `Cannot select ${show(unknown)}. ${choices(unknown, allowed)}`)
    return [type, names]
  })
  return new Map(entries)
}
