import type { ProtocolDescription, Schema } from '../../core/description.js'
import type { ListSettings } from '../../core/list.js'
import { OPERATOR_WORDS } from '../../parse/filter-objects.js'
import { offered } from '../../parse/whitelist.js'
import { aggregationSchemas } from '../../response/aggregation-schemas.js'
import { arrayOf, INEXACT, INTEGER, objectOf, orNull, parameter, STRING } from '../../response/schemas.js'
import { idField, type JsonApiOptions, reachable, typeAt } from './types.js'

const IDENTIFIER = { type: STRING, id: STRING }
const OBJECT = { type: 'object' }

export function describeJsonApi(item: Schema, list: ListSettings, options: JsonApiOptions): ProtocolDescription {
  const members = Object.entries(item.properties as Record<string, Schema>)
  const attributes = members.filter(([name]) => name !== idField(list, options.type) && !list.relations.has(name))
  const relationships = members.flatMap(([name]) => {
    const relation = list.relations.get(name)
    return relation ? [[name, objectOf({ data: (relation.many ? arrayOf : orNull)(objectOf(IDENTIFIER)) })]] : []
  })
  const resource = objectOf(
    { type: { ...STRING, enum: [options.type] }, id: STRING, attributes: objectOf({}, Object.fromEntries(attributes)) },
    { relationships: objectOf({}, Object.fromEntries(relationships)) },
  )
  const error = objectOf(
    { status: STRING, code: STRING, title: STRING, detail: STRING },
    { source: objectOf({ parameter: STRING }) },
  )
  const words = Array.from(OPERATOR_WORDS.keys(), (word) => `\`[${word}]\``).join(', ')
  const types = new Set(reachable(list).map((via) => typeAt(via, options)))

  return {
    reply: objectOf(
      {
        data: arrayOf(resource),
        links: objectOf({}, { first: STRING, prev: STRING, next: STRING, last: STRING }),
        meta: objectOf({}, { total: INTEGER, ...INEXACT, ...aggregationSchemas(list) }),
      },
      { included: arrayOf(objectOf({ ...IDENTIFIER, attributes: OBJECT }, { relationships: OBJECT })) },
    ),
    refusal: { status: 400, schema: objectOf({ errors: arrayOf(error) }) },
    parameters: [
      ...(list.strategy === 'offset'
        ? [parameter('page[offset]', 'Rows to skip, in place of a page number.', INTEGER)]
        : []),
      ...Array.from(types, (type) =>
        parameter(`fields[${type}]`, 'The only fields to give, separated by commas.', STRING),
      ),
      ...offered('filter', list).map(([path]) =>
        parameter(`filter[${path}]`, `Rows with this value. The name may be followed by ${words}.`, STRING),
      ),
    ],
  }
}
