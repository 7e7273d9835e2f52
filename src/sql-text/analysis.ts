// Reads a query's SQL for reasons to be careful with it. What it cannot follow, it takes for the worst case.
import { memoizeByText } from '../cache/memory.js'
import { AGGREGATES, AMBIENT, NOT_CALLS, SCALARS, VOLATILE } from './functions.js'
import { is, isSubquery, type Token, type Tokens, tokenize } from './tokens.js'

/**
 * How far two runs of a query give the same rows when nothing is written between them, in PostgreSQL's terms:
 * - `immutable`: always.
 * - `stable`: within one statement, as with `now()`.
 * - `unknown`: it calls a function that we do not know.
 * - `volatile`: never, as with `random()` or `@n := @n + 1`.
 */
export type Volatility = 'immutable' | 'stable' | 'unknown' | 'volatile'

/** What a query's text tells of it. */
interface Analysis {
  readonly volatility: Volatility
  /** Whether no row of its result depends on other rows, as it would under GROUP BY, DISTINCT or LIMIT. */
  readonly isRowByRow: boolean
  readonly hasSubquery: boolean
  readonly hasLimit: boolean
}

// Databases disagree on where these end a string or a comment.
const AMBIGUOUS = /\\['"]|\$\w*\$|\/\*M?!|# /
const WHOLE_TABLE_WORD = /^(distinct\w*|over|top|group|having|union|intersect|except|limit|offset|fetch|for|lock|into)$/
const CLOCK_WORD = /^(current_(date|time\w*)|localtime\w*)$/

/** A token with the one before it. */
type Pair = readonly [token: Token, before: Token | undefined]

/** Every token at any depth, except those within the brackets that `skips` picks. */
function walk(tokens: Tokens, skips?: (pair: Pair) => boolean, pairs: Pair[] = []): Pair[] {
  for (const [i, token] of tokens.entries()) {
    const pair = [token, tokens[i - 1]] as const
    pairs.push(pair)
    if (token.inside && !skips?.(pair)) walk(token.inside, skips, pairs)
  }
  return pairs
}

/** The names of the functions called. A quoted name is the app's own function, so it is given as an empty one. */
const callsIn = (pairs: readonly Pair[]): string[] =>
  pairs.flatMap(([token, before]) => {
    if (!token.inside) return []
    return before?.kind === 'word' ? [before.text] : before?.kind === 'quoted' ? [''] : []
  })

const readsVariable = ([token, before]: Pair) =>
  (is(before, '@') && before?.end === token.start && /word|quoted|value/.test(token.kind) && token.text !== '?') ||
  (is(before, 'next') && is(token, 'value'))

const hasWord = (pairs: readonly Pair[], word: RegExp) =>
  pairs.some(([{ kind, text }]) => kind === 'word' && word.test(text))

function volatilityOf(text: string, pairs: readonly Pair[]): Volatility {
  const calls = callsIn(pairs).filter((name) => !NOT_CALLS.has(name) && !SCALARS.has(name) && !AGGREGATES.has(name))
  if (pairs.some(([token]) => is(token, ':=')) || calls.some((name) => VOLATILE.has(name))) return 'volatile'
  if (AMBIGUOUS.test(text) || pairs.some(readsVariable) || calls.some((name) => !AMBIENT.has(name))) return 'unknown'
  return calls.length > 0 || hasWord(pairs, CLOCK_WORD) ? 'stable' : 'immutable'
}

/** Whether an expression draws other values each time that its query runs. A seeded `rand(7)` draws the same. */
export function isRandom(expression: string): boolean {
  const isSeed = ([token, before]: Pair) => is(before, 'rand') && token.inside?.[0]?.kind === 'value'
  return callsIn(walk(tokenize(expression)).filter((pair) => !isSeed(pair))).some((name) => VOLATILE.has(name))
}

// An app has few shapes of query and sends each many times, so the answers are remembered.
const analyzeShape = memoizeByText(500, (text): Analysis => {
  const tokens = tokenize(text)
  const all = walk(tokens)
  // A subquery does not count, unless the query's rows come from it.
  const outer = walk(tokens, ([token, before]) => isSubquery(token) && !is(before, 'from', 'as', 'materialized'))
  return {
    volatility: volatilityOf(text, all),
    isRowByRow: !hasWord(outer, WHOLE_TABLE_WORD) && !callsIn(outer).some((name) => AGGREGATES.has(name)),
    hasSubquery: all.some(([token]) => isSubquery(token)),
    hasLimit: tokens.some((token) => is(token, 'limit')),
  }
})

/** Analyses a query. `in (?, ?, ?)` is read as `in (?)`, so a list of thousands of values is scanned only once. */
export const analyze = (text: string): Analysis => analyzeShape(text.replace(/\?(?:, ?\?)+/g, '?'))
