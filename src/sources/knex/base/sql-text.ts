// Reads raw SQL only to find reasons for caution. What it cannot follow, it takes for the worst case.
import { LRUCache } from 'lru-cache'
import { AGGREGATES, AMBIENT, NOT_CALLS, SCALARS, VOLATILE } from './functions.js'

/**
 * How far two runs of a query are known to give the same rows, with no write between them: always; within one
 * statement; not known; or `never`, as it draws random values or assigns to variables.
 */
export type Steadiness = 'always' | 'within a statement' | 'unknown' | 'never'

const QUOTED = /'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*[\s\S]*?\*\//g
// Databases disagree on where these end a string or a comment.
const AMBIGUOUS = /\\['"]|\$\w*\$|\/\*M?!|# /
const CALL = /(\w+)\s*\(/g
const WHOLE_TABLE_WORDS =
  /\b(distinct\w*|over|top|group|having|union|intersect|except|limit|offset|fetch|for|lock|into)\b/

/** Lowercase SQL with each string as 0, each quoted name as x, and no comments. */
const skeletonOf = (text: string): string =>
  text.replace(QUOTED, (part) => (part[0] === "'" ? ' 0 ' : /["`]/.test(part[0] ?? '') ? ' x' : ' ')).toLowerCase()

const callsIn = (skeleton: string) => Array.from(skeleton.matchAll(CALL), ([, name = '']) => name)

function steadinessOf(text: string, skeleton: string): Steadiness {
  const calls = callsIn(skeleton).filter((name) => !NOT_CALLS.has(name) && !SCALARS.has(name) && !AGGREGATES.has(name))
  if (skeleton.includes(':=') || calls.some((name) => VOLATILE.has(name))) return 'never'
  if (AMBIGUOUS.test(text) || /@\s?x\b|@\w|\bnext value\b/.test(skeleton)) return 'unknown'
  if (calls.some((name) => !AMBIENT.has(name))) return 'unknown'
  return calls.length > 0 || /\b(current_(date|time\w*)|localtime\w*)\b/.test(skeleton)
    ? 'within a statement'
    : 'always'
}

/** Whether an expression draws other values each time that its query runs. A seeded `rand(7)` draws the same. */
export const isRandom = (expression: string): boolean =>
  callsIn(skeletonOf(expression).replace(/\brand\s*\(\s*[\d?]/g, '(')).some((name) => VOLATILE.has(name))

/** Whether no row of a query's result depends on other rows. Subqueries do not count, unless its rows come from them. */
function isRowByRow(skeleton: string): boolean {
  let outer = ''
  let depth = 0
  for (const [token] of skeleton.matchAll(/\(\s*select\b|[()]|[^()]+/g)) {
    if (depth > 0) depth += token[0] === '(' ? 1 : token === ')' ? -1 : 0
    else if (token[0] === '(' && token.length > 1 && !/\b(from|as|materialized)\s*$/.test(outer.slice(-20))) depth = 1
    else outer += token
  }
  return !WHOLE_TABLE_WORDS.test(outer) && !callsIn(outer).some((name) => AGGREGATES.has(name))
}

// An app has few shapes of query, and sends each many times.
const readings = new LRUCache<string, { skeleton: string; steadiness: Steadiness; isRowByRow: boolean }>({
  max: 500,
  maxEntrySize: 5000,
  sizeCalculation: (_, text) => text.length + 1,
  memoMethod(text) {
    const skeleton = skeletonOf(text)
    return { skeleton, steadiness: steadinessOf(text, skeleton), isRowByRow: isRowByRow(skeleton) }
  },
})

/** What a query's text tells of it. */
export const readSql = (text: string) => readings.memo(text)
