import { ConfigError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import { hasMethod, isRecord } from '../../util/values.js'
import { show } from '../../util/wording.js'
import { isBuilder, methodOf, rawText } from './builder.js'

/** The library of a builder that is not Knex's, and how to make a source of it. */
function wrapperFor(query: unknown): string | undefined {
  if (isRecord(query) && Symbol.for('drizzle:entityKind') in Object(query.constructor))
    return "Drizzle's. Wrap it in fromDrizzle(query), from 'pagewright/drizzle'"
  if (hasMethod(query, 'toOperationNode') && hasMethod(query, 'compile'))
    return "Kysely's. Write it as fromKysely(db, (db) => db.selectFrom(…)), from 'pagewright/kysely'"
  return undefined
}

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
  const wrapper = wrapperFor(query)
  if (wrapper) throw new ConfigError(`${what} is ${wrapper}.`)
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
  throw new ConfigError(
    `${what} is ${show(query)}. Pass a Knex builder such as db('track'), or what fromDrizzle, fromKysely, fromSql or fromArray gives.`,
  )
}
