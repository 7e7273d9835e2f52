import type { Knex } from 'knex'
import { ConfigError } from '../../core/errors.js'
import { hasMethod } from '../../util/values.js'
import { show } from '../../util/wording.js'
import { isBuilder, methodOf, rawText } from './builder.js'

/** Refuses whatever is no plain select, by the name of the likely mistake. */
export function checkBase(
  query: unknown,
  what = 'The query',
  mend = 'Pass the builder itself (from an async function, return { query })',
): asserts query is Knex.QueryBuilder {
  if (isBuilder(query)) {
    if (methodOf(query) === 'select') return
    throw new ConfigError(`${what} ends in .${methodOf(query)}(), so it is no plain select. Remove that call.`)
  }
  if (hasMethod(query, 'toKnexQuery')) {
    throw new ConfigError(`${what} is an Objection query, whose hooks cannot run here. Pass its .toKnexQuery().`)
  }
  if (rawText(query) !== undefined) {
    throw new ConfigError(`${what} is raw SQL. Make a builder of it: db.from(db.raw('(select …) as t')).`)
  }
  if (Array.isArray(query) || hasMethod(query, 'then')) {
    // The mistake is reported here, and must not come back as an unhandled rejection.
    if (query instanceof Promise) query.catch(() => {})
    throw new ConfigError(
      `${what} is ${Array.isArray(query) ? 'an array' : 'a promise'}: an \`await\` or an async function has run the builder. ${mend}, or use fromArray(rows).`,
    )
  }
  throw new ConfigError(`${what} is ${show(query)}. Pass a Knex builder such as db('track'), or fromArray(rows).`)
}
