// Finds the clauses of a select in its text, for a base that is given as SQL.
import type { BaseQuery, OrderTerm } from '../../sql/base-query.js'
import { isPlaceholder } from '../../sql-text/placeholders.js'
import { columnsIn, type ResultColumn } from '../../sql-text/select-list.js'
import {
  flatten,
  is,
  isName,
  type Lexing,
  pathOf,
  split,
  type Token,
  type Tokens,
  tokenize,
} from '../../sql-text/tokens.js'

/** A stretch of the text, and the stretch of the values that its placeholders stand for. */
export interface Span {
  readonly text: string
  readonly values: readonly [from: number, to: number]
}

/** A LIMIT or an OFFSET: a number, the index of the value that holds it, or other SQL. */
export type Bound = number | { readonly value: number } | 'sql'

/** What a select's text says, whatever its values. */
export interface Layout extends Pick<BaseQuery, 'isCompound' | 'hasJoins' | 'hasOneTable' | 'table' | 'lock'> {
  /** Why it cannot be a base, if it cannot. */
  readonly problem?: string
  /** Its text in four parts, without a last semicolon or comment: all before ORDER BY, that, its bounds, and its lock. */
  readonly parts: { readonly [Part in 'head' | 'order' | 'bounds' | 'lock']: Span }
  readonly limit?: Bound
  readonly offset?: Bound
  readonly orderTerms: readonly OrderTerm[]
  readonly columns: readonly ResultColumn[]
  /** Whether each table in FROM is named, and so is each in a CTE or a subquery that stands there. */
  readonly hasPlainTables: boolean
  /** Whether its order decides which rows it has, or what they hold, even with no bounds. */
  readonly needsOrder: boolean
}

const VERBS = ['select', 'insert', 'update', 'delete', 'merge', 'replace']
const AFTER_FROM = ['where', 'group', 'having', 'window', 'union', 'intersect', 'except']
const JOINING = [',', 'join', 'straight_join']

/** The index of the first of these keywords, from `start` on, or else the number of tokens. */
function find(tokens: Tokens, words: readonly string[], start = 0): number {
  const index = tokens.findIndex(
    (token, i) => i >= start && is(token, ...words) && !is(tokens[i - 1], '.', 'as', 'distinct'),
  )
  return index < 0 ? tokens.length : index
}

/** The indexes at which ORDER BY, the bounds and the lock begin. A clause that is missing begins where the next does. */
function tailOf(tokens: Tokens): [order: number, bounds: number, lock: number] {
  const where = (test: (token: Token, next?: Token) => boolean, end: number) => {
    const index = tokens.findIndex((token, i) => i < end && !is(tokens[i - 1], '.', 'as') && test(token, tokens[i + 1]))
    return index < 0 ? end : index
  }
  const isLock = (token: Token, next?: Token) =>
    (is(token, 'for') && is(next, 'update', 'share', 'no', 'key')) || (is(token, 'lock') && is(next, 'in'))
  // SQLite lets a column be named `offset`, and takes the clause only after LIMIT.
  const isBound = (token: Token, next?: Token) =>
    is(token, 'limit') ||
    (is(token, 'offset') && (next?.kind === 'value' || next?.kind === 'brackets')) ||
    (is(token, 'fetch') && is(next, 'first', 'next'))
  const lock = where(isLock, tokens.length)
  const bounds = where(isBound, lock)
  return [where((token, next) => is(token, 'order') && is(next, 'by'), bounds), bounds, lock]
}

function readTerm(term: Tokens): OrderTerm {
  const movesNulls = is(term.at(-2), 'nulls')
  const directed = movesNulls ? term.slice(0, -2) : term
  const path = pathOf(is(directed.at(-1), 'asc', 'desc') ? directed.slice(0, -1) : directed)
  const nulls = movesNulls ? (term.at(-1)?.text as OrderTerm['nulls']) : undefined
  return { column: path?.join('.'), descending: is(directed.at(-1), 'desc'), nulls }
}

/** Reads `limit 5 offset ?` and MySQL's `limit 10, 5`. Any other form is SQL that we do not narrow. */
function readBounds(tokens: Tokens, firstValue: number): Pick<Layout, 'limit' | 'offset'> {
  let value = firstValue
  const parts = tokens.map((token) =>
    isPlaceholder(token) ? { value: value++ } : /^\d+$/.test(token.text) ? Number(token.text) : token.text,
  )
  const shape = parts.map((part) => (typeof part === 'string' ? part : '#')).join(' ')
  const [first, second] = parts.filter((part) => typeof part !== 'string')
  if (shape === '') return {}
  if (shape === 'limit #' || shape === 'limit # offset #') return { limit: first, offset: second }
  return ['offset #', 'offset # limit #', 'limit # , #'].includes(shape)
    ? { offset: first, limit: second }
    : { limit: 'sql' }
}

function readLock(tokens: Tokens): Layout['lock'] {
  if (tokens.length === 0) return undefined
  const words = tokens.map(({ text }) => text).join(' ')
  const wait = /(nowait|skip locked)$/.exec(words)?.[0]
  return { mode: words.replace(/ (of|for|nowait|skip)\b.*/, ''), wait, namesTables: / (of|for) /.test(words) }
}

/** The items of a select's FROM clause, each without the keyword that joins it. */
function fromItems(tokens: Tokens): Tokens[] {
  const from = find(tokens, ['from'], find(tokens, ['select']))
  const items: Token[][] = from < tokens.length ? [[]] : []
  for (const token of tokens.slice(from + 1, Math.min(find(tokens, AFTER_FROM, from), tailOf(tokens)[0]))) {
    if (is(token, ...JOINING)) items.push([])
    else items.at(-1)?.push(token)
  }
  return items
}

function hasPlainTables(tokens: Tokens): boolean {
  const ctes = is(tokens[0], 'with')
    ? tokens.slice(0, find(tokens, ['select'])).filter((_, i) => is(tokens[i - 1], 'as', 'materialized'))
    : []
  const items = fromItems(tokens)
  const isPlain = ([first, next]: Tokens) =>
    first?.inside ? hasPlainTables(first.inside) : isName(first) && !next?.inside && !is(first, 'lateral')
  return items.length > 0 && items.every(isPlain) && ctes.every(({ inside }) => !inside || hasPlainTables(inside))
}

export function layoutOf(text: string, lexing: Lexing): Layout {
  const all = tokenize(text, lexing)
  const tokens = all.slice(0, all.findLastIndex((token) => !is(token, ';')) + 1)
  const [order, bounds, lock] = tailOf(tokens)
  const valuesBefore = (index: number) => flatten(tokens.slice(0, index)).filter(isPlaceholder).length
  const span = (from: number, to: number): Span => ({
    text: from < to ? text.slice(tokens[from]?.start, tokens[to - 1]?.end) : '',
    values: [valuesBefore(from), valuesBefore(to)],
  })

  const select = find(tokens, VERBS)
  const isSelect = is(tokens[select], 'select')
    ? select === 0 || is(tokens[0], 'with') || Boolean(tokens[0]?.inside)
    : false
  const isBracketed =
    select === tokens.length && (Boolean(tokens[0]?.inside) || is(tokens[0], 'with', 'values', 'table'))
  const distinctOn = is(tokens[select + 1], 'distinct') && is(tokens[select + 2], 'on')
  const first = select + (distinctOn ? 4 : is(tokens[select + 1], 'distinct', 'all') ? 2 : 1)
  const list = span(first, Math.min(find(tokens, ['from', ...AFTER_FROM], first), order)).text
  const isCompound = !isSelect || find(tokens, ['union', 'intersect', 'except']) < tokens.length
  const items = isSelect ? fromItems(tokens) : []
  const hasOneTable = items.length === 1
  const [name = []] = items
  const table = hasOneTable && select === 0 ? pathOf(name)?.join('.') : undefined
  return {
    problem: tokens.some((token) => is(token, ';'))
      ? 'holds several statements'
      : (isSelect || isBracketed) && find(tokens, ['into']) === tokens.length
        ? undefined
        : 'is no plain select',
    parts: {
      head: span(0, order),
      order: span(order, bounds),
      bounds: span(bounds, lock),
      lock: span(lock, tokens.length),
    },
    ...readBounds(tokens.slice(bounds, lock), valuesBefore(bounds)),
    lock: readLock(tokens.slice(lock)),
    orderTerms: split(tokens.slice(order + 2, bounds), ',').map(readTerm),
    columns: isSelect && !tokens[0]?.inside ? columnsIn(list, lexing) : [{}],
    isCompound,
    hasJoins: items.length > 1,
    hasOneTable,
    table,
    hasPlainTables: isSelect && hasPlainTables(tokens),
    needsOrder:
      distinctOn ||
      /:=|\brand\s*\(/i.test(list) ||
      tokens.slice(lock).some((token) => is(token, 'limit', 'offset', 'fetch')),
  }
}
