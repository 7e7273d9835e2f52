import type { Value } from '../core/field.js'
import { join, raw, sql } from '../sql-text/tag.js'
import { type Codec, naturalOrder } from './codec.js'
import { isScalar, string } from './text.js'

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
])

export const uuid: Codec = {
  ...string,
  expected: 'a UUID',
  schema: { type: 'string', format: 'uuid' },
  example: '00000000-0000-4000-8000-000000000000',
  read: (input) => (typeof input === 'string' ? UUID.exec(input.trim())?.[0].toLowerCase() : undefined),
  write: (stored) => (typeof stored === 'string' ? stored : undefined),
  select: undefined,
  among: undefined,
}

export const uuidBytes = (value: Value): Buffer => Buffer.from(String(value).replaceAll('-', ''), 'hex')

export const binaryUuid: Codec = {
  ...uuid,
  write(stored, field) {
    if (!(stored instanceof Uint8Array)) return uuid.read(stored, field)
    if (stored.length !== 16) return undefined
    return Buffer.from(stored)
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
  },
  bind: (_, value) => sql`${uuidBytes(value)}`,
  asText(dialect, column) {
    const digits = dialect.values.hex(column)
    const parts = ['1, 8', '9, 4', '13, 4', '17, 4', '21, 12'].map((span) => sql`substring(${digits}, ${raw(span)})`)
    return sql`case when ${column} is not null then concat_ws('-', ${join(parts)}) end`
  },
}

const readBoolean = (input: unknown) => (isScalar(input) ? BOOLEANS.get(String(input).trim().toLowerCase()) : undefined)

export const boolean: Codec = {
  expected: 'true, false, 1 or 0',
  schema: { type: 'boolean' },
  example: true,
  read: readBoolean,
  write(stored) {
    if (typeof stored === 'number' || typeof stored === 'bigint') return Number(stored) !== 0
    if (stored === 't' || stored === 'f') return stored === 't'
    // MySQL's BIT arrives as bytes.
    return stored instanceof Uint8Array ? stored.some((byte) => byte !== 0) : readBoolean(stored)
  },
  order: naturalOrder,
  bind: (dialect, value) => dialect.values.bindBoolean(value === true),
}
