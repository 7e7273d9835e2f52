import type { Facet, Group, Measure } from '../core/aggregations.js'
import type { Schema } from '../core/description.js'
import type { ListSettings } from '../core/list.js'
import { schemaOf } from '../fields/index.js'
import { resolveFacet, resolveMeasure } from '../parse/aggregations.js'
import { COUNT, resolveGroup } from '../parse/groups.js'
import { arrayOf, INTEGER, objectOf, orNull, STRING } from './schemas.js'

function facetSchema({ kind, field }: Facet): Schema {
  const value = orNull(kind === 'calendar' ? STRING : schemaOf(field.of ? { type: field.of } : field))
  return arrayOf(objectOf({ ...(kind === 'ranges' ? { from: value, to: value } : { value }), count: INTEGER }))
}

function measureSchema({ aggregate, field }: Measure): Schema {
  if (aggregate === 'count' || aggregate === 'distinct') return INTEGER
  return orNull(aggregate === 'avg' ? { type: 'number' } : schemaOf(field))
}

function groupSchema({ via, field, period }: Group): Schema {
  const schema = period ? STRING : schemaOf(field)
  return field.nullable || via.length > 0 ? orNull(schema) : schema
}

/** The name and the schema of each property that a group's item may have. */
export function groupProperties(list: ListSettings): [name: string, schema: Schema][] {
  if (list.groups.size === 0) return []
  return [
    ...Array.from(list.groups.keys(), (name): [string, Schema] => [name, groupSchema(resolveGroup(name, list))]),
    [COUNT, INTEGER],
    ...Array.from(list.summary.keys(), (name): [string, Schema] => [name, measureSchema(resolveMeasure(name, list))]),
  ]
}

/** The schemas of `group`, `facets` and `summary`, for a list that declares them. */
export function aggregationSchemas(list: ListSettings): Record<string, Schema> {
  const each = (names: Iterable<string>, schema: (name: string) => Schema) =>
    objectOf({}, Object.fromEntries(Array.from(names, (name) => [name, schema(name)])))
  return {
    ...(list.groups.size > 0 && { group: arrayOf({ ...STRING, enum: [...list.groups.keys()] }) }),
    ...(list.facets.size > 0 && { facets: each(list.facets.keys(), (name) => facetSchema(resolveFacet(name, list))) }),
    ...(list.summary.size > 0 && {
      summary: each(list.summary.keys(), (name) => measureSchema(resolveMeasure(name, list))),
    }),
  }
}
