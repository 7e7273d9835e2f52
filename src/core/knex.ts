// The only import of Knex's types. Knex is an optional peer, so the declarations must compile without it.

// biome-ignore lint/suspicious/noTsIgnore: the import fails only in an app with no Knex. This form of comment reaches the declarations.
/** @ts-ignore */
import type { Knex } from 'knex'

export type { Knex }

/** One of Knex's types, or `never` in an app with no Knex. There it would be `any`, which lets every value pass. */
export type IfKnex<T> = [unknown] extends [T] ? never : T

/** Knex's query builder. */
export type KnexBuilder = IfKnex<Knex.QueryBuilder>
