import type { Value } from '../core/field.js'
import { sql } from '../dialects/sql.js'
import { type Codec, isRounded, naturalOrder } from './codec.js'

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
])

const isScalar = (input: unknown) => ['string', 'number', 'boolean', 'bigint'].includes(typeof input)

/** By code point, as a binary collation does; `<` goes by UTF-16 unit. */
function orderText(a: Value, b: Value): number {
  const [x, y] = [String(a), String(b)]
  let i = 0
  while (i < x.length && x[i] === y[i]) i++
  return naturalOrder(x.codePointAt(i) ?? -1, y.codePointAt(i) ?? -1)
}

export const string = {
  expected: 'text',
  schema: { type: 'string' },
  example: 'a',
  read(input) {
    const text = isScalar(input) && !isRounded(input) ? String(input) : undefined
    return text?.isWellFormed() && !text.includes('\0') ? text : undefined
  },
  write(stored) {
    if (typeof stored === 'string') return stored
    if (stored instanceof Uint8Array) return new TextDecoder().decode(stored)
    return isScalar(stored) ? String(stored) : undefined
  },
  order: orderText,
  bind: (_, value) => sql`${value}`,
} satisfies Codec

export const uuid: Codec = {
  ...string,
  expected: 'a UUID',
  schema: { type: 'string', format: 'uuid' },
  example: '00000000-0000-4000-8000-000000000000',
  read: (input) => (typeof input === 'string' ? UUID.exec(input.trim())?.[0].toLowerCase() : undefined),
  write: (stored) => (typeof stored === 'string' ? stored : undefined),
}

const readBoolean = (input: unknown) => (isScalar(input) ? BOOLEANS.get(String(input).trim().toLowerCase()) : undefined)

export const boolean: Codec = {
  expected: 'true, false, 1 or 0',
  schema: { type: 'boolean' },
  example: true,
  read: readBoolean,
  write(stored) {
    if (typeof stored === 'number') return stored !== 0
    if (stored === 't' || stored === 'f') return stored === 't'
    // MySQL's BIT(1) arrives as a byte.
    return stored instanceof Uint8Array ? stored[0] !== 0 : readBoolean(stored)
  },
  order: naturalOrder,
  bind: (dialect, value) => dialect.values.bindBoolean(value === true),
}
