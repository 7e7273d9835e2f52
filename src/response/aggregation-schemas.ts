import type { Facet, Measure } from '../core/aggregations.js'
import type { Schema } from '../core/description.js'
import type { ListSettings } from '../core/list.js'
import { schemaOf } from '../fields/index.js'
import { resolveFacet, resolveMeasure } from '../parse/aggregations.js'
import { arrayOf, INTEGER, objectOf, orNull, STRING } from './schemas.js'

function facetSchema({ kind, field }: Facet): Schema {
  const value = orNull(kind === 'calendar' ? STRING : schemaOf(field.of ? { type: field.of } : field))
  return arrayOf(objectOf({ ...(kind === 'ranges' ? { from: value, to: value } : { value }), count: INTEGER }))
}

function measureSchema({ aggregate, field }: Measure): Schema {
  if (aggregate === 'count' || aggregate === 'distinct') return INTEGER
  return orNull(aggregate === 'avg' ? { type: 'number' } : schemaOf(field))
}

/** The schemas of `facets` and `summary`, for a list that declares them. */
export function aggregationSchemas(list: ListSettings): Record<string, Schema> {
  const each = (names: Iterable<string>, schema: (name: string) => Schema) =>
    objectOf({}, Object.fromEntries(Array.from(names, (name) => [name, schema(name)])))
  return {
    ...(list.facets.size > 0 && { facets: each(list.facets.keys(), (name) => facetSchema(resolveFacet(name, list))) }),
    ...(list.summary.size > 0 && {
      summary: each(list.summary.keys(), (name) => measureSchema(resolveMeasure(name, list))),
    }),
  }
}
