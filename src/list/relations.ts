import { ConfigError } from '../core/errors.js'
import type { Field } from '../core/field.js'
import type { List } from '../core/list.js'
import type { Relation, RelationOptions, Relations } from '../core/relation.js'
import { toSource } from '../sources/index.js'
import { hasMethod } from '../util/values.js'
import { checkName } from './fields.js'

export function resolveRelations(relations: Relations, fields: ReadonlyMap<string, Field>): Map<string, Relation> {
  return new Map(
    Object.entries(relations).map(([name, options]) => {
      checkName('relations', name)
      if (fields.has(name)) throw new ConfigError(`relations.${name}: a field has that name too. Rename one of them.`)
      return [name, toRelation(name, options)]
    }),
  )
}

function toRelation(
  name: string,
  { one, many, from, to, list, limit, include = true, filter = true, sort }: RelationOptions,
): Relation {
  const mistake = (problem: string) => new ConfigError(`relations.${name}: ${problem}`)
  const query = one ?? many
  if (!query || (one && many)) throw mistake('give its query as either `one` or `many`.')
  if (one && limit) throw mistake('`limit` is for `many`. Remove it.')
  if (many && sort)
    throw mistake(
      'a sort cannot go through `many`. Select an aggregate in the base query, and declare that as a field.',
    )

  const checked = (given: unknown) =>
    toSource(given, `The query of relations.${name}`, 'Give the builder itself, from a function that is not async')
  const queryFor = (context: unknown) => (typeof query === 'function' ? query(context) : query)
  if (typeof query !== 'function') checked(query)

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
    limit,
    lazy,
    allows: { select: include, filter, sort: sort ?? true },
    list: resolveList,
    query: queryFor,
    source: (context: unknown) => checked(queryFor(context)),
  })
}
