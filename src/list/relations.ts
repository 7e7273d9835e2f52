import { ConfigError } from '../core/errors.js'
import type { List } from '../core/list.js'
import {
  JUNCTION_KEY,
  type RelatedQuery,
  type Relation,
  type RelationOptions,
  type Relations,
} from '../core/relation.js'
import { toSource } from '../sources/index.js'
import { junctionSource } from '../sources/junction.js'
import { hasMethod } from '../util/values.js'
import { checkName } from './fields.js'

export function resolveRelations(relations: Relations, fields: object): Map<string, Relation> {
  return new Map(
    Object.entries(relations).map(([name, options]) => {
      checkName('relations', name)
      if (Object.hasOwn(fields, name))
        throw new ConfigError(`relations.${name}: a field has that name too. Rename one of them.`)
      return [name, toRelation(name, options)]
    }),
  )
}

const queryFor = (query: RelatedQuery, context: unknown): unknown =>
  typeof query === 'function' ? query(context) : query

function toRelation(
  name: string,
  { one, many, from, to, list, limit, through, include = true, filter = true, sort }: RelationOptions,
): Relation {
  const mistake = (problem: string) => new ConfigError(`relations.${name}: ${problem}`)
  const query = one ?? many
  if (!query || (one && many)) throw mistake('give its query as either `one` or `many`.')
  if (one && limit) throw mistake('`limit` is for `many`. Remove it.')
  if (one && through) throw mistake('`through` is for `many`.')
  if (many && sort)
    throw mistake('a sort cannot go through `many`. Declare a field with an `aggregate` of it, and sort on that.')

  const checked = (given: unknown, part = '') =>
    toSource(
      given,
      `The query of relations.${name}${part}`,
      'Give the builder itself, from a function that is not async',
    )
  if (typeof query !== 'function') checked(query)
  if (through && typeof through.query !== 'function') checked(through.query, '.through')

  let known: List | undefined
  function resolveList(): List {
    known ??= typeof list === 'function' ? list() : list
    if (hasMethod(known, 'with')) return known
    throw mistake('`list` must be a list made by defineList, or a function that gives one.')
  }
  const lazy = typeof list === 'function'
  if (!lazy) resolveList()

  return Object.freeze({
    name,
    many: !one,
    from,
    to,
    joinColumn: through ? JUNCTION_KEY : to,
    limit,
    lazy,
    allows: { select: include, filter, sort: sort ?? true },
    list: resolveList,
    query: (context: unknown) => queryFor(query, context),
    source(context: unknown) {
      const related = checked(queryFor(query, context))
      if (!through) return related
      const junction = checked(queryFor(through.query, context), '.through')
      return junctionSource(name, related, junction, { parent: through.from, child: through.to, related: to })
    },
  })
}
