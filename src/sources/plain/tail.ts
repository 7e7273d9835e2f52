// Reads the clauses that end a select: ORDER BY, its bounds and its lock.
import type { BaseQuery, OrderTerm } from '../../sql/base-query.js'
import { isPlaceholder } from '../../sql-text/placeholders.js'
import type { ResultColumn } from '../../sql-text/select-list.js'
import { is, type Lexing, pathOf, type Token, type Tokens } from '../../sql-text/tokens.js'

/** A LIMIT or an OFFSET: a number, the index of the value that holds it, or other SQL. */
export type Bound = number | { readonly value: number } | 'sql'

type Range = readonly [from: number, to: number]

/** Whether a word that follows this token is a name, as in `t.limit`, `as order`, `@offset` or SQLite's `[limit]`. */
export const precedesName = (token: Token | undefined): boolean => is(token, '.', 'as', '@', '[')

/** The tokens of each clause, by index. PostgreSQL takes the lock before the bounds or after them. */
export function tailOf(tokens: Tokens, lexing: Lexing): Record<'order' | 'bounds' | 'lock', Range> {
  const { length } = tokens
  const first = (test: (token: Token, next: Token | undefined, i: number) => boolean) => {
    const index = tokens.findIndex((token, i) => !precedesName(tokens[i - 1]) && test(token, tokens[i + 1], i))
    return index < 0 ? length : index
  }
  const lock = first(
    (token, next, i) =>
      (is(token, 'for') && is(next, 'update', 'share', 'no', 'key')) ||
      (is(token, 'lock') && is(next, 'in') && is(tokens[i + 2], 'share')),
  )
  // Only PostgreSQL reserves `offset`. Elsewhere a column may have that name.
  const bounds = first(
    (token, next) =>
      is(token, 'limit') ||
      (is(token, 'offset') && (lexing === 'postgres' || next?.kind === 'value')) ||
      (is(token, 'fetch') && is(next, 'first', 'next')),
  )
  const end = Math.min(bounds, lock)
  // MySQL's `force index for order by (…)` is part of FROM.
  const order = first((token, next, i) => is(token, 'order') && is(next, 'by') && !is(tokens[i - 1], 'for'))
  return {
    order: [Math.min(order, end), end],
    bounds: [bounds, bounds < lock ? lock : length],
    lock: [lock, lock < bounds ? bounds : length],
  }
}

/** The name of the column that `order by 2` means. A star before it hides which that is. */
function nameAt(position: number, columns: readonly ResultColumn[]): string | undefined {
  const name = columns[position - 1]?.name
  const isSure =
    !columns.slice(0, position).some((column) => column.name === '*') &&
    columns.filter((column) => column.name?.toLowerCase() === name?.toLowerCase()).length === 1
  return isSure ? name : undefined
}

export function readTerm(term: Tokens, columns: readonly ResultColumn[]): OrderTerm {
  const movesNulls = is(term.at(-2), 'nulls') && is(term.at(-1), 'first', 'last')
  const directed = movesNulls ? term.slice(0, -2) : term
  const hasDirection = is(directed.at(-1), 'asc', 'desc') && !is(directed.at(-2), '.')
  const key = hasDirection ? directed.slice(0, -1) : directed
  const [only] = key.length === 1 ? key : []
  const isPosition = only?.kind === 'value' && /^\d+$/.test(only.text) && only.end - only.start === only.text.length
  return {
    column: isPosition ? nameAt(Number(only.text), columns) : pathOf(key)?.join('.'),
    descending: hasDirection && is(directed.at(-1), 'desc'),
    nulls: movesNulls ? (term.at(-1)?.text as OrderTerm['nulls']) : undefined,
  }
}

/** Reads `limit 5 offset ?` and MySQL's `limit 10, 5`. Any other form is SQL that we do not narrow. */
export function readBounds(tokens: Tokens, firstValue: number): { limit?: Bound; offset?: Bound } {
  let value = firstValue
  const parts = tokens.map((token) => {
    if (isPlaceholder(token)) return { value: value++ }
    return token.kind === 'value' && /^\d+$/.test(token.text) ? Number(token.text) : token.text
  })
  const shape = parts.map((part) => (typeof part === 'string' ? part : '#')).join(' ')
  const [first, second] = parts.filter((part) => typeof part !== 'string')
  if (shape === '') return {}
  if (/^(limit #( offset #)?|fetch (first|next) # rows? only)$/.test(shape)) return { limit: first, offset: second }
  return /^(offset #( rows?)?( limit #| fetch (first|next) # rows? only)?|limit # , #)$/.test(shape)
    ? { offset: first, limit: second }
    : { limit: 'sql' }
}

export function readLock(tokens: Tokens): BaseQuery['lock'] {
  if (tokens.length === 0) return undefined
  const words = tokens.map(({ kind, text }) => (kind === 'quoted' ? 'name' : text)).join(' ')
  const wait = / (nowait|skip locked)$/.exec(words)?.[1]
  return { mode: words.replace(/ (of|for|nowait|skip)\b.*/, ''), wait, namesTables: / (of|for) /.test(words) }
}
