import type { Field, Value } from '../core/field.js'
import { decimal } from './numbers.js'

/** Digits, and the power of ten that they are to be multiplied by. */
export type Term = readonly [digits: unknown, exponent: number]

/** The exact sum of some terms, in plain digits. One that is not finite decides alone. */
export function addExactly(terms: readonly Term[], field: Field): string {
  const texts = terms.map(([digits, exponent]) => decimal.read(`${decimal.write(digits, field)}e${exponent}`))
  if (!texts.every((text) => text !== undefined))
    return String(terms.reduce((sum, [digits]) => sum + Number(digits), 0))
  const parts = texts.map((text) => text.split('.'))
  const scale = parts.reduce((most, [, fraction = '']) => Math.max(most, fraction.length), 0)
  const sum = parts.reduce((total, [whole, fraction = '']) => total + BigInt(whole + fraction.padEnd(scale, '0')), 0n)
  return decimal.read(`${sum}e-${scale}`) as string
}

export const average = (sum: Value | null, count: number): number | null => (sum === null ? null : Number(sum) / count)
