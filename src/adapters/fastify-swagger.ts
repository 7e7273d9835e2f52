import type { RouteOptions } from 'fastify'
import type { Answer, ListDescription, Schema } from '../core/description.js'
import { isRecord } from '../util/values.js'

interface Documented {
  schema?: { querystring?: Schema; response?: object }
  url: string
  openapiObject?: { openapi?: string }
}

type Transform = (route: Documented) => Documented

/**
 * What `@fastify/swagger` calls to document a route. Putting the schemas on the route itself would make Fastify
 * validate by them and drop what they do not name. Whatever the route says of itself wins.
 */
export function swaggerTransform(describe: () => ListDescription, route: RouteOptions): Transform | false {
  const theirs = (route.config as { swaggerTransform?: Transform | false } | undefined)?.swaggerTransform
  if (theirs === false) return false
  return (given) => {
    const { schema = {}, url } = theirs ? theirs(given) : given
    const version = given.openapiObject ? (given.openapiObject.openapi ?? '3.0') : '2.0'
    const { parameters, responses } = describe()
    const properties = parameters.map(({ name, description, schema, example }) => [
      name,
      { ...schema, description, ...(example !== undefined && version !== '2.0' && { examples: [example] }) },
    ])
    const ours = {
      properties: Object.fromEntries(properties),
      response: Object.fromEntries(
        Object.entries(responses).map(([status, answer]) => [status, toResponse(answer, version)]),
      ),
    }
    if (!version.startsWith('3.1')) respellNulls(ours, version === '2.0' ? 'x-nullable' : 'nullable')
    const { querystring = {} } = schema
    const own = querystring.type || querystring.properties ? querystring : { properties: querystring }
    const merged = { type: 'object', ...own, properties: { ...ours.properties, ...(own.properties as object) } }
    return { url, schema: { ...schema, querystring: merged, response: { ...ours.response, ...schema.response } } }
  }
}

function toResponse({ description, headers = {}, content }: Answer, version: string): Schema {
  const flat = Object.entries(headers).map(([name, header]) => [
    name,
    { ...header.schema, description: header.description },
  ])
  const body = version === '2.0' ? Object.values(content ?? {})[0]?.schema : { content }
  return { ...body, description, headers: Object.fromEntries(flat) }
}

/** Before 3.1, a type cannot be a list. */
function respellNulls(node: unknown, keyword: string): void {
  if (typeof node !== 'object' || node === null) return
  if (isRecord(node) && Array.isArray(node.type)) Object.assign(node, { type: node.type[0], [keyword]: true })
  for (const child of Object.values(node)) respellNulls(child, keyword)
}
