import type { Answer, ListDescription, Schema } from '../core/description.js'
import { BAD_REQUEST_CODES, ConfigError } from '../core/errors.js'
import type { List } from '../core/list.js'
import type { Relation } from '../core/relation.js'
import { schemaOf } from '../fields/index.js'
import { onward } from '../parse/whitelist.js'
import { hasMethod, isRecord } from '../util/values.js'
import { aggregationSchemas, groupProperties } from './aggregation-schemas.js'
import { parametersOf } from './openapi-parameters.js'
import { PROBLEM_TYPE } from './problem.js'
import { arrayOf, INTEGER, objectOf, orNull, STRING } from './schemas.js'

const REFUSED = 'The request was refused.'

const PROBLEM = objectOf({
  title: STRING,
  status: INTEGER,
  detail: STRING,
  code: { ...STRING, enum: BAD_REQUEST_CODES },
  param: STRING,
})

/**
 * A list's `parameters` and `responses`, for an OpenAPI 3.1 operation. Hidden fields do not appear.
 * @example const paths = { '/tracks': { get: { summary: 'Tracks', ...describeList(tracks) } } }
 */
export function describeList(list: List): ListDescription {
  if (!hasMethod(list, 'with')) throw new ConfigError('describeList takes a list made by defineList({ fields: … }).')
  const { protocol } = list
  // A grid has no group param, and describes the rows that stand for its groups itself.
  const item = list.params.group.length > 0 ? orGroup(itemSchema(list), list) : itemSchema(list)
  const { reply = {}, parameters = [], headers, refusal } = protocol.describe?.(item, list) ?? {}
  const json = (schema: Schema) => ({ [protocol.contentType ?? 'application/json']: { schema } })
  const description = REFUSED
  const responses: Record<string, Answer> = {
    200: {
      description: 'One page of the list.',
      headers: { ...headersOf(list), ...headers },
      content: json(withAggregations(orNumbered(reply, item, list), list)),
    },
  }

  if (refusal) responses[refusal.status] ??= { description, content: json(refusal.schema) }
  else if (protocol.refuse) responses.default = { description }
  else responses[400] = { description, content: { [PROBLEM_TYPE]: { schema: PROBLEM } } }

  const standard = parametersOf(list)
  const own = parameters.filter(({ name }) => !standard.some((other) => other.name === name))
  // A copy, as the parts are shared and a caller may edit the result.
  return JSON.parse(JSON.stringify({ parameters: [...standard, ...own], responses }))
}

/** The `parameters` and `responses` of a route that exports `list` as a file of the media type `fileType`. */
export function describeExport(list: List, fileType: string): ListDescription {
  const { page, size, after, before, facets, summary } = list.params
  const ofPages = [page, size, after, before, facets, list.protocol.offsetParam].flat()
  // A summary gives columns to a file of groups.
  if (list.groups.size === 0) ofPages.push(...summary)
  return {
    parameters: describeList(list).parameters.filter(({ name }) => !ofPages.includes(name)),
    responses: {
      200: { description: 'Every row that the request matches.', content: { [fileType]: { schema: STRING } } },
      400: { description: REFUSED, content: { [PROBLEM_TYPE]: { schema: structuredClone(PROBLEM) } } },
    },
  }
}

/**
 * A row's schema with the properties of a group's item too. It is one object and not a choice of two: a serializer
 * would take a group for a row, which requires nothing, and drop its figures.
 */
function orGroup(row: Schema, list: List): Schema {
  const properties = new Map(Object.entries(row.properties as Record<string, Schema>))
  for (const [name, schema] of groupProperties(list)) {
    const ofRow = properties.get(name)
    if (!ofRow) properties.set(name, { ...schema, description: 'Only in a group of rows.' })
    else if (JSON.stringify(ofRow) !== JSON.stringify(schema)) properties.set(name, { anyOf: [ofRow, schema] })
  }
  return { ...row, properties: Object.fromEntries(properties) }
}

/** A cursor list pages its groups by number, so its reply has the properties of either kind of page. */
function orNumbered(reply: Schema, item: Schema, list: List): Schema {
  if (list.strategy !== 'cursor' || list.groups.size === 0) return reply
  const numbered = list.protocol.describe?.(item, { ...list, strategy: 'offset' }).reply
  if (!isRecord(reply.properties) || !isRecord(numbered?.properties)) return reply
  const [ours = [], theirs = []] = [reply.required, numbered.required] as (string[] | undefined)[]
  return {
    ...reply,
    properties: { ...numbered.properties, ...reply.properties },
    required: ours.filter((name) => theirs.includes(name)),
  }
}

function withAggregations(reply: Schema, list: List): Schema {
  if (list.protocol.overview !== undefined || !isRecord(reply.properties)) return reply
  return { ...reply, properties: { ...reply.properties, ...aggregationSchemas(list) } }
}

/** No property is required, as `fields` may leave any out; and a base query or `map` may add others. */
function itemSchema(list: List, via: readonly Relation[] = []): Schema {
  const fields = [...(via.at(-1)?.list() ?? list).fields.values()].filter((field) => !field.hidden)
  const own = fields.map((field) => [field.name, field.nullable ? orNull(schemaOf(field)) : schemaOf(field)])
  const included = onward(via, 'select', { list, param: '' }).map((relation) => {
    const row = itemSchema(list, [...via, relation])
    return [relation.name, relation.many ? arrayOf(row) : orNull(row)]
  })
  return objectOf({}, Object.fromEntries([...own, ...included]))
}

function headersOf({ protocol, count }: List): Answer['headers'] {
  return {
    ...(protocol.links !== false && {
      Link: { description: 'The first, previous, next and last pages (RFC 8288).', schema: STRING },
    }),
    ...(count !== 'none' && { 'X-Total-Count': { description: 'The total, when it is exact.', schema: INTEGER } }),
  }
}
