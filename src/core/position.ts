import type { Value } from './field.js'

/** A value as the database itself gives it, which its JSON form may have rounded or moved to another zone. */
export type Stored = string | number

/** A row's value on one sort key. */
export interface SortValue {
  readonly value: Value | null
  readonly stored?: Stored
}

/** A position in an order: at the row with these sort values, or just before it (-1) or after it (1). */
export interface Position {
  readonly sortValues: readonly SortValue[]
  readonly side?: -1 | 1
}

/** A cursor that is intact and was made under the request's filters. Its order is yet to be checked. */
export interface Cursor {
  readonly param: string
  /** A digest of the order that it was made under. */
  readonly order: string
  readonly payload: unknown
}
