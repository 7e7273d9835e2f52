// What the drivers for bare clients have in common.
import type { BaseQuery } from '../../../sql/base-query.js'
import type { Connection, Driver } from '../../../sql/driver.js'
import { ownIdentity } from '../function-driver.js'

export interface ClientConnection extends Connection {
  /** The driver's own object for this one connection, on which a query library may run its statements. */
  readonly client: object
}

/** A driver for a bare client. It has `quote` and `mapRows` if the client renames columns. */
export interface ClientDriver extends Driver, Partial<Pick<BaseQuery, 'quote' | 'mapRows'>> {
  connect(): Promise<ClientConnection>
}

/** How a query library's decoders need values, where that is not as the client gives them. */
export interface Parsing {
  /** The PostgreSQL types that stay text. */
  readonly textTypes?: readonly number[]
  /** `mysql2`'s option of this name. */
  readonly typeCast?: unknown
  /** Whether SQLite's integers come as BigInts. */
  readonly bigIntegers?: boolean
}

/** Whether each of these is a method of `value`. */
export const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof Object(value)[name] === 'function')

/**
 * A pool's identity. It is alike in every process if `place` lists all that decides what the pool's sessions see.
 * `hooks` are the ways in which the app's code can make or prepare a connection: with any, only this pool has it.
 */
export const poolIdentity = (pool: object, hooks: readonly unknown[], place: () => unknown[]): string =>
  hooks.some(Boolean) ? ownIdentity(pool) : JSON.stringify(place())

/** Stands for the app's own parser of values among a driver's `options`, as code cannot be compared between processes. */
export const parserIdentity = (parser: unknown): unknown =>
  parser && Object(parser) === parser ? ownIdentity(parser) : parser
