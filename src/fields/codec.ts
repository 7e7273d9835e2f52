import type { Schema } from '../core/description.js'
import type { Field, Json, Value } from '../core/field.js'
import type { Sign } from '../core/filter.js'
import type { Dialect } from '../dialects/dialect.js'
import type { Sql } from '../sql-text/tag.js'

/** The values that one request value stands for: a bare date is a whole day, anything else only itself. */
export interface Span {
  readonly from: Value
  readonly to: Value
}

/** All that one field type needs. `read` and `write` give `undefined` for what is not of the type. */
export type Codec = {
  /** What `read` takes, for messages. */
  readonly expected: string
  /** Its JSON form, for OpenAPI. */
  readonly schema: Schema
  readonly example: Value
  /** Reads a request's value. */
  read(input: unknown, field: Field): Value | undefined
  /** Reads a request's value that may stand for a range. */
  span?(input: unknown, field: Field): Span | undefined
  /** Gives the JSON form of what a driver or an array holds. */
  write(stored: unknown, field: Field): Json | undefined
  /** Turns what `select` gave into what `write` takes, where the two differ. */
  decode?(selected: unknown): unknown
  /** Orders two JSON forms. */
  order(a: Value, b: Value): number
  /** Selects the column in a way that survives the driver, where the column itself would not. */
  select?(dialect: Dialect, column: Sql, field: Field): Sql | undefined
  /** The text that `like` looks in, where that is not the column's own. */
  asText?(dialect: Dialect, column: Sql, field: Field): Sql
  /** Tests for several values at once, where a list of bound values will not do. */
  among?(dialect: Dialect, column: Sql, values: readonly Value[], field: Field): Sql | undefined
} & (
  | { bind(dialect: Dialect, value: Value, column: Sql, field: Field): Sql }
  | { compare(dialect: Dialect, column: Sql, sign: Sign, value: Value, field: Field): Sql }
)

export const naturalOrder = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0)

/** An integer that JSON may already have rounded. */
export const isRounded = (input: unknown): boolean =>
  typeof input === 'number' && Math.abs(input) > Number.MAX_SAFE_INTEGER
