// What several clients' filters have in common, written as conditions that any protocol may give.
import type { FieldType } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import { findAllowed } from '../parse/whitelist.js'

/** A condition or a group of them. An empty one is no filter. */
export type Test = readonly unknown[]

const joined = (joiner: 'and' | 'or') => (tests: readonly Test[]) =>
  tests.filter((test) => test.length > 0).flatMap((test, i): unknown[] => (i > 0 ? [joiner, test] : [test]))

export const allOf: (tests: readonly Test[]) => Test = joined('and')

export const anyOf: (tests: readonly Test[]) => Test = joined('or')

/** The declared type of the field that a client names; `undefined` for a name that the whitelist will refuse. */
export const typeOf = (name: string, list: ListSettings): FieldType | undefined => findAllowed(name, list)?.type

export const isText = (type: FieldType | undefined): boolean => type === 'string' || type === 'enum'

/** An empty cell: NULL or text of no length, and with `spaces`, text that is only spaces. */
export function blank(name: string, list: ListSettings, { spaces = false } = {}): Test {
  const field = findAllowed(name, list)
  const takesText =
    field?.type === 'string' && field.operators.includes('=') && field.schema?.safeParse('').success !== false
  return takesText ? [name, '=', '', { caseSensitive: true, trim: spaces, orNull: true }] : [name, 'is', null]
}

export const not = (test: Test): Test => (test.length > 0 ? [['not'], test] : test)
