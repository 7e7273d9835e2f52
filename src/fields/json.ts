// JSON columns, arrays, and fields within JSON. What is not of the declared JSON type is NULL.
import { ConfigError } from '../core/errors.js'
import type { Field, Json } from '../core/field.js'
import type { Dialect, Documents } from '../dialects/dialect.js'
import { sql } from '../sql-text/tag.js'
import { isRecord } from '../util/values.js'
import type { Codec } from './codec.js'

export function documentsOf({ documents }: Dialect, field: Field): Documents {
  if (documents) return documents
  throw new ConfigError(
    `The field "${field.name}" needs JSON functions that pagewright does not have for this database. Select the value under a name in the base query, and declare that.`,
  )
}

function parse(text: unknown): unknown {
  if (typeof text !== 'string') return text
  try {
    return JSON.parse(text)
  } catch {
    return null
  }
}

/** A JSON value if it is of a field's type, else NULL. */
function ofType(value: unknown, type: Field['type'] = 'string'): Json {
  if (type === 'integer') return Number.isSafeInteger(value) ? (value as number) : null
  const wanted = type === 'decimal' ? 'number' : type === 'enum' ? 'string' : type
  return typeof value === wanted ? (value as Json) : null
}

/** What a field's path leads to in a value that is parsed already. */
export function atPath(document: unknown, { path = [], type }: Field): Json {
  const step = (value: unknown, key: string) => (isRecord(value) && Object.hasOwn(value, key) ? value[key] : null)
  return ofType(path.reduce(step, document), type)
}

export const json: Codec = {
  expected: 'null',
  schema: {},
  example: 'a',
  read: () => undefined,
  write: (stored) => stored as Json,
  decode: parse,
  order: () => 0,
  select: (dialect, column) => dialect.documents?.select(column) ?? column,
  bind: (_, value) => sql`${value}`,
}

export const array: Codec = {
  ...json,
  expected: 'a list',
  schema: { type: 'array' },
  write: (stored, field) => (Array.isArray(stored) ? stored.map((element) => ofType(element, field.of)) : null),
  select: (dialect, column, field) => dialect.documents?.selectArray(column, field) ?? column,
}

/** An array's element, as a field of its own. */
export const elementOf = (field: Field): Field => ({
  ...field,
  type: field.of ?? 'string',
  storedAs: undefined,
  columnKind: undefined,
})
