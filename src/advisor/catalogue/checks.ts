// What a table's CHECK constraints say of a column's type.
import { flatten, type Token, type Tokens } from '../../sql-text/tokens.js'
import type { Column } from './types.js'

// A check with its column written as @ and each value as $. PostgreSQL rewrites `in` as `= any (array[…])`.
const AMONG = /^@ (in \$( , \$)*|= any array \[ \$( , \$)* \]|= \$)$/

// MySQL writes one before each string: `_utf8mb4'new'`.
const isCharacterSet = ({ kind, text }: Token) => kind === 'word' && /^_(utf8(mb\d)?|latin1|ascii)$/.test(text)

function shapeOf(check: Tokens, column: string): string {
  return flatten(check)
    .filter((token) => !isCharacterSet(token))
    .map(({ kind, text }) => (kind === 'value' ? '$' : text.toLowerCase() === column.toLowerCase() ? '@' : text))
    .join(' ')
    .replace(/ :: (character varying|text|bpchar)( \[ \])?/g, '')
}

/** A text column as an enum or as JSON, if a check makes it one. */
export function withChecks(column: Column, checks: readonly Tokens[]): Column {
  if (column.family !== 'string') return column
  if (checks.some((check) => shapeOf(check, column.name) === 'json_valid @')) return { ...column, family: 'json' }
  const among = checks.find((check) => AMONG.test(shapeOf(check, column.name)))
  return among ? { ...column, family: 'enum', labels: valuesIn(among) } : column
}

export const valuesIn = (tokens: Tokens): string[] =>
  flatten(tokens).flatMap(({ kind, text }) => (kind === 'value' ? [text] : []))
