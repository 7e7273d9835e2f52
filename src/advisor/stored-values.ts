// What a sample of a column's values shows, where its declared type leaves that open.
import type { FieldOptions, Storage } from '../core/field.js'

export const allAre = (values: readonly unknown[], test: (value: unknown) => boolean): boolean =>
  values.length > 0 && values.every(test)

export const matching = (pattern: RegExp) => (value: unknown) => typeof value === 'string' && pattern.test(value)

export const isNumber = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint'

/** Whether a value is a number that a boolean would not show: any but 0 and 1. */
export const isBeyondBoolean = (value: unknown): boolean =>
  Number.isFinite(Number(value)) && ![0, 1].includes(Number(value))

export const isUuid = matching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i)

export const isDay = matching(/^\d{4}-\d\d-\d\d$/)

export const isTimeText = matching(/^\d{4}-\d\d-\d\d([T ]\d\d:|$)/)

/** The unit of Unix times. As seconds the boundary is in the year 5138, and as milliseconds in 1973. */
export function unitOf(values: readonly unknown[]): 'seconds' | 'milliseconds' | undefined {
  const largest = Math.max(0, ...values.map((value) => Math.abs(Number(value))))
  if (!(largest >= 1e8 && largest < 1e15)) return undefined
  return largest < 1e11 ? 'seconds' : 'milliseconds'
}

/** How SQLite holds these times, if it holds them all one way. */
export function timeStorageOf(values: readonly unknown[]): Storage | undefined {
  if (allAre(values, isNumber)) return unitOf(values)
  if (allAre(values, matching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/))) return 'iso'
  return allAre(values, matching(/^\d{4}-\d\d-\d\d( [\d:.]+)?$/)) ? 'text' : undefined
}

function parsed(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value
  } catch {
    return undefined
  }
}

/** The type of the elements, if these JSON values are all arrays of one type. */
export function elementTypeOf(values: readonly unknown[]): FieldOptions['of'] {
  const documents = values.map(parsed)
  if (!allAre(documents, Array.isArray)) return undefined
  if (allAre(documents.flat(), Number.isSafeInteger)) return 'integer'
  return allAre(documents.flat(), (element) => typeof element === 'string') ? 'string' : undefined
}
