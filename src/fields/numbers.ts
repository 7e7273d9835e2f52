import type { Value } from '../core/field.js'
import { type Codec, isRounded, naturalOrder } from './codec.js'

const NUMERAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i
const LONGEST = 1000
const NOT_FINITE = /^(NaN|-?Infinity)$/

/** A number in plain digits, with no exponent and with its scale kept. */
function toDigits(input: unknown): string | undefined {
  if (typeof input !== 'string' && typeof input !== 'number' && typeof input !== 'bigint') return undefined
  const text = String(input).trim()
  const parts = text.length <= LONGEST && NUMERAL.exec(text)
  if (!parts) return undefined
  const [, sign, whole = '', fraction = '', exponent = 0] = parts
  const point = whole.length + Number(exponent)
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, '0')
  const cut = Math.max(1, point)
  const plain = digits.slice(0, cut).replace(/^0+(?=\d)/, '') + (cut < digits.length ? `.${digits.slice(cut)}` : '')
  return sign === '-' && /[1-9]/.test(plain) ? `-${plain}` : plain
}

/** Drops the zeros that end a fraction: `1.50` becomes `1.5`. */
export const withoutScale = (digits: string): string => digits.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '')

const toWhole = (digits: string | undefined) => digits && /^(-?\d+)(?:\.0+)?$/.exec(digits)?.[1]

const readDigits = (input: unknown) => (isRounded(input) ? undefined : toDigits(input))

function orderDigits(a: Value, b: Value): number {
  const rough = naturalOrder(Number(a), Number(b))
  if (rough || a === b || Number.isNaN(Number(a) - Number(b))) return rough
  const [x, y] = [String(a).split('.'), String(b).split('.')]
  const scale = Math.max(x[1]?.length ?? 0, y[1]?.length ?? 0)
  const scaled = ([whole, fraction = '']: string[]) => BigInt(whole + fraction.padEnd(scale, '0'))
  return naturalOrder(scaled(x), scaled(y))
}

export const decimal = {
  expected: 'a decimal number',
  schema: { type: 'string', format: 'decimal' },
  example: '1.5',
  read: readDigits,
  write(stored, field) {
    const digits = toDigits(stored) ?? NOT_FINITE.exec(String(stored))?.[0]
    // A number in JSON has no scale of its own.
    return field.path && digits ? withoutScale(digits) : digits
  },
  order: orderDigits,
  select: (dialect, column) => dialect.values.selectExact(column),
  asText: ({ documents, text }, column, { type, path }) =>
    (path && type === 'decimal' && documents?.decimalAsText?.(column)) || text.asText(column, type),
  bind: (dialect, value) => dialect.values.bindExact(String(value)),
} satisfies Codec

export const bigint = {
  ...decimal,
  expected: 'an integer',
  schema: { type: 'string', format: 'int64' },
  example: '1',
  read: (input) => toWhole(readDigits(input)),
  write: (stored) => toWhole(toDigits(stored)),
} satisfies Codec

export const integer: Codec = {
  ...bigint,
  schema: { type: 'integer' },
  example: 1,
  read(input) {
    if (Number.isSafeInteger(input)) return (input as number) + 0
    const digits = bigint.read(input)
    return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits
  },
  write(stored) {
    const value = typeof stored === 'number' ? stored : Number(bigint.write(stored))
    return Number.isSafeInteger(value) ? value : undefined
  },
  select: undefined,
}

export const number: Codec = {
  expected: 'a number',
  schema: { type: 'number' },
  example: 1.5,
  read(input) {
    const value = typeof input === 'number' ? input : Number(toDigits(input))
    return Number.isFinite(value) ? value + 0 : undefined
  },
  write(stored, field) {
    if (typeof stored === 'number') return stored
    const digits = decimal.write(stored, field)
    return digits === undefined ? undefined : Number(digits)
  },
  order: naturalOrder,
  bind: (dialect, value, column) => dialect.values.bindFloat(Number(value), column),
}
