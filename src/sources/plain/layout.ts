// Finds the clauses of a select in its text, for a base that is given as SQL.
import type { BaseQuery, OrderTerm } from '../../sql/base-query.js'
import { analyze } from '../../sql-text/analysis.js'
import { isPlaceholder } from '../../sql-text/placeholders.js'
import type { ResultColumn } from '../../sql-text/select-list.js'
import {
  flatten,
  is,
  isComment,
  isName,
  type Lexing,
  pathOf,
  replaceLexemes,
  split,
  type Token,
  type Tokens,
  tokenize,
} from '../../sql-text/tokens.js'
import { resultColumns } from './columns.js'
import { type Bound, precedesName, readBounds, readLock, readTerm, tailOf } from './tail.js'

/** A stretch of the text, and the stretch of the values that its placeholders stand for. */
export interface Span {
  readonly text: string
  readonly values: readonly [from: number, to: number]
}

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
  /** Whether each table in FROM is named, or is a CTE or a subquery that only filters and joins such tables. */
  readonly hasPlainTables: boolean
  /** Whether its order decides which rows it has, or what they hold, even with no bounds. */
  readonly needsOrder: boolean
}

const WRITES = ['insert', 'update', 'delete', 'merge', 'replace']
const COMPOUNDS = ['union', 'intersect', 'except']
const AFTER_FROM = ['where', 'group', 'having', 'window', ...COMPOUNDS]
const JOINING = [',', 'join', 'straight_join']

/** The index of the first of these keywords, from `start` on, or else the number of tokens. */
function find(tokens: Tokens, words: readonly string[], start = 0): number {
  // `is distinct from`, `within group` and `use index for group by` begin no clause, and `window` may be a column.
  const beginsClause = (token: Token, i: number) =>
    !precedesName(tokens[i - 1]) &&
    !is(tokens[i - 1], 'distinct', 'within', 'for') &&
    (!is(token, 'window') || (isName(tokens[i + 1]) && is(tokens[i + 2], 'as')))
  const index = tokens.findIndex((token, i) => i >= start && is(token, ...words) && beginsClause(token, i))
  return index < 0 ? tokens.length : index
}

/** The items of a select's FROM clause, each without the keyword that joins it. */
function fromItems(tokens: Tokens, lexing: Lexing): Tokens[] {
  const from = find(tokens, ['from'], find(tokens, ['select']))
  const items: Token[][] = from < tokens.length ? [[]] : []
  for (const token of tokens.slice(
    from + 1,
    Math.min(find(tokens, AFTER_FROM, from), tailOf(tokens, lexing).order[0]),
  )) {
    if (is(token, ...JOINING)) items.push([])
    else items.at(-1)?.push(token)
  }
  return items
}

/** The brackets that hold the queries of a WITH clause. */
const ctesOf = (tokens: Tokens): Tokens =>
  is(tokens[0], 'with')
    ? tokens
        .slice(0, find(tokens, ['select']))
        .filter(({ inside }, i) => inside && is(tokens[i - 1], 'as', 'materialized'))
    : []

function hasPlainTables(tokens: Tokens, text: string, lexing: Lexing): boolean {
  const isPlainQuery = ({ inside = [], start, end }: Token) =>
    hasPlainTables(inside, text, lexing) && analyze(text.slice(start + 1, end - 1)).isRowByRow
  function isPlain(item: Tokens): boolean {
    const [first] = item
    if (first?.inside) return isPlainQuery(first)
    const afterName = item.find((token, i) => i % 2 === 1 && !is(token, '.'))
    return isName(first) && !afterName?.inside && !is(first, 'lateral', 'rows')
  }
  const items = fromItems(tokens, lexing)
  return items.length > 0 && items.every(isPlain) && ctesOf(tokens).every(isPlainQuery)
}

/** Whether it only reads: no `select … into`, and no write in its WITH clause or after it. */
function onlyReads(tokens: Tokens): boolean {
  const [first] = tokens
  if (find(tokens, ['into']) < tokens.length) return false
  if (first?.inside) return onlyReads(first.inside)
  if (!is(first, 'with')) return is(first, 'select', 'values', 'table')
  const body = tokens.findIndex((token, i) => tokens[i - 1]?.inside && is(token, 'select', 'values', ...WRITES))
  return !is(tokens[body], ...WRITES) && ctesOf(tokens).every(({ inside = [] }) => onlyReads(inside))
}

function problemOf(tokens: Tokens, text: string, lexing: Lexing): string | undefined {
  let depth = 0
  let hasCode = false
  replaceLexemes(text, lexing, (lexeme) => {
    if (depth >= 0) depth += Number(lexeme === '(') - Number(lexeme === ')')
    hasCode ||= lexing === 'mysql' && isComment(lexeme, lexing) && /^\/\*M?!/.test(lexeme)
    return ''
  })
  if (depth !== 0) return 'has a bracket without its partner'
  if (hasCode) return 'has a /*! comment, whose SQL may or may not run. Write that SQL out'
  if (flatten(tokens).some((token) => is(token, ';'))) return 'holds several statements'
  return onlyReads(tokens) ? undefined : 'is no plain select'
}

/** A statement's tokens without its last semicolons, or brackets around the whole. */
function unwrapped(all: Tokens): Tokens {
  const tokens = all.slice(0, all.findLastIndex((token) => !is(token, ';')) + 1)
  const inside = tokens.length === 1 && tokens[0]?.inside
  return inside ? unwrapped(inside) : tokens
}

export function layoutOf(text: string, lexing: Lexing): Layout {
  const tokens = unwrapped(tokenize(text, lexing))
  const { order, bounds, lock } = tailOf(tokens, lexing)
  const valuesBefore = (index: number) => flatten(tokens.slice(0, index)).filter(isPlaceholder).length
  const span = (from: number, to: number): Span => ({
    text: from < to ? text.slice(tokens[from]?.start, tokens[to - 1]?.end) : '',
    values: [valuesBefore(from), valuesBefore(to)],
  })
  // Only PostgreSQL turns a name without quotes to lowercase.
  const asWritten = (token: Token): Token =>
    token.kind === 'word' && lexing !== 'postgres' && !is(token, 'asc', 'desc', 'nulls', 'first', 'last', 'null')
      ? { ...token, text: text.slice(token.start, token.end) }
      : token

  const select = find(tokens, ['select'])
  const isCompound = select === tokens.length || find(tokens, COMPOUNDS) < tokens.length
  // A compound's columns are named by its first select, which may be in brackets.
  const namesColumns = select < find(tokens, COMPOUNDS)
  const distinctOn = is(tokens[select + 1], 'distinct') && is(tokens[select + 2], 'on')
  const first = select + (distinctOn ? 4 : is(tokens[select + 1], 'distinct', 'all') ? 2 : 1)
  const list = span(first, Math.min(find(tokens, ['from', ...AFTER_FROM], first), order[0])).text
  const columns = namesColumns ? resultColumns(list, lexing) : [{}]
  const items = fromItems(tokens, lexing)
  const [item = []] = items
  const inBrackets = item[0]?.inside
  const hasJoins = items.length > 1 || (inBrackets !== undefined && !onlyReads(inBrackets))
  const hasOneTable = items.length === 1 && !hasJoins && !isCompound
  const path = hasOneTable && select === 0 ? pathOf(item.map(asWritten)) : undefined
  return {
    problem: problemOf(tokens, text, lexing),
    parts: { head: span(0, order[0]), order: span(...order), bounds: span(...bounds), lock: span(...lock) },
    ...readBounds(tokens.slice(...bounds), valuesBefore(bounds[0])),
    lock: readLock(tokens.slice(...lock)),
    orderTerms: split(tokens.slice(order[0] + 2, order[1]).map(asWritten), ',').map((term) => readTerm(term, columns)),
    columns,
    isCompound,
    hasJoins,
    hasOneTable,
    table: path?.some((name) => name.includes('.')) ? undefined : path?.join('.'),
    hasPlainTables: !isCompound && hasPlainTables(tokens, text, lexing),
    needsOrder: (distinctOn && !isCompound) || /:=|\brand\s*\(/i.test(list),
  }
}
