import { ConfigError } from '../../core/errors.js'
import type { ListQuery } from '../../core/query.js'
import type { Include, Relation } from '../../core/relation.js'
import { isRecord, toArray } from '../../util/values.js'
import { checkAttribute, idField, type JsonApiOptions, readFieldsets, typeAt } from './types.js'

interface Identifier {
  type: string
  id: string
}

/** One row, as JSON:API writes it. */
export interface Resource extends Identifier {
  attributes: Record<string, unknown>
  /** The relations that were included. */
  relationships?: Record<string, { data: Identifier | Identifier[] | null }>
}

/** Turns items into resources, and the rows nested in them into `included`, where none comes twice. */
export function toResources(
  items: readonly unknown[],
  { list, params, includes }: ListQuery,
  options: JsonApiOptions,
): { data: Resource[]; included: Resource[] } {
  const fieldsets = readFieldsets(params, list, options)
  const resources = new Map<string, Resource>()

  function add(item: unknown, via: readonly Relation[], nested: readonly Include[]): Resource {
    const type = typeAt(via, options)
    const key = idField(via.at(-1)?.list() ?? list, type)
    if (!isRecord(item) || item[key] === undefined || item[key] === null)
      throw new ConfigError(
        `jsonApi(): an item of type "${type}" has no "${key}". Keep that field in what \`map\` returns.`,
      )
    const id = item[key] instanceof Date ? item[key].toISOString() : String(item[key])
    const identity = JSON.stringify([type, id])
    const resource = resources.get(identity) ?? { type, id, attributes: {} }
    resources.set(identity, resource)
    const isWanted = (name: string) => fieldsets.get(type)?.includes(name) ?? true

    for (const [name, value] of Object.entries(item)) {
      if (name === key || !isWanted(name) || nested.some(({ relation }) => relation.name === name)) continue
      checkAttribute(name, type)
      // A row that is both an item and related to one keeps what `map` made of it.
      if (via.length === 0 || !(name in resource.attributes)) resource.attributes[name] = value
    }
    for (const { relation, includes: further } of nested) {
      if (item[relation.name] === undefined) continue
      const related = toArray(item[relation.name] ?? undefined).map((row) => add(row, [...via, relation], further))
      const identifiers = related.map(({ type, id }) => ({ type, id }))
      const data = relation.many ? identifiers : (identifiers[0] ?? null)
      if (isWanted(relation.name)) resource.relationships = { ...resource.relationships, [relation.name]: { data } }
    }
    return resource
  }

  const data = items.map((item) => add(item, [], includes))
  const primary = new Set(data)
  return { data, included: [...resources.values()].filter((resource) => !primary.has(resource)) }
}
