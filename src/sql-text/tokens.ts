// The one scanner of SQL text. Everything that reads a query's SQL starts from these tokens.

/** A piece of SQL. A pair of brackets, with all that stands between them, is one token. */
export interface Token {
  readonly kind: 'word' | 'quoted' | 'value' | 'symbol' | 'brackets'
  /** A word in lowercase, or a name or a string without its quotes. */
  readonly text: string
  /** Where it begins and ends in the SQL. */
  readonly start: number
  readonly end: number
  readonly inside?: Tokens
}

export type Tokens = readonly Token[]

/** Whose rules say where a string or a comment ends. `standard` has no escapes but a doubled quote. */
export type Lexing = 'standard' | 'postgres' | 'mysql'

const OTHERS = /(?:"[^"]*")+|(?:`[^`]*`)+|\d+(?:\.\d+)?(?!\w)|[\p{L}\d_$]+|::|[<>!:]=|<>|\\\?|\S/u
const COMMENT = /--[^\r\n]*|\/\*[\s\S]*?\*\//
// PostgreSQL's comments nest. This follows them four deep.
const commentAround = (inner: string) => String.raw`/\*(?:[^*/]|\*(?!/)|/(?!\*)${inner && `|${inner}`})*\*/`
const NESTED_COMMENT = new RegExp(commentAround(commentAround(commentAround(commentAround('')))))
const STRING = /(?:'[^']*')+/
const ESCAPED_STRING = /(?:'[^'\\]*(?:\\[\s\S][^'\\]*)*')+/

const anyOf = (...patterns: RegExp[]) => new RegExp(patterns.map(({ source }) => source).join('|'), 'gu')

const PATTERNS: Readonly<Record<Lexing, RegExp>> = {
  standard: anyOf(COMMENT, STRING, OTHERS),
  // E'it\'s' and $tag$it's$tag$
  postgres: anyOf(
    NESTED_COMMENT,
    COMMENT,
    new RegExp(`[eE]${ESCAPED_STRING.source}`),
    /\$([a-zA-Z_]\w*|)\$[\s\S]*?\$\1\$/,
    STRING,
    OTHERS,
  ),
  mysql: anyOf(
    /(?:--(?=\s|$)|#)[^\r\n]*|\/\*[\s\S]*?\*\//,
    ESCAPED_STRING,
    /(?:"[^"\\]*(?:\\[\s\S][^"\\]*)*")+/,
    OTHERS,
  ),
}

function toToken(written: string, start: number): Token {
  const text = written.replaceAll('\\?', '?')
  const [first = '', end] = [text[0], start + written.length]
  if (/["`']/.test(first))
    return {
      kind: first === "'" ? 'value' : 'quoted',
      text: text.slice(1, -1).replaceAll(first + first, first),
      start,
      end,
    }
  if (/^([\d.]*\d|\?|true|false)$|^e'|^\$([a-z_]\w*)?\$/i.test(text)) return { kind: 'value', text, start, end }
  return { kind: /[\p{L}\d_]/u.test(first) ? 'word' : 'symbol', text: text.toLowerCase(), start, end }
}

export const isComment = (lexeme: string, lexing: Lexing): boolean =>
  /^(--|\/\*)/.test(lexeme) || (lexing === 'mysql' && lexeme[0] === '#')

/** SQL with each word, string, comment, bracket and symbol as `replace` gives it. */
export const replaceLexemes = (sql: string, lexing: Lexing, replace: (lexeme: string) => string): string =>
  sql.replace(PATTERNS[lexing], replace)

/** Splits SQL into tokens, and drops its comments. */
export function tokenize(sql: string, lexing: Lexing = 'standard'): Tokens {
  const all: Token[] = []
  const open: { end: number; inside: Token[] }[] = []
  for (const { 0: text, index } of sql.matchAll(PATTERNS[lexing])) {
    const brackets = open.at(-1)
    const tokens = brackets?.inside ?? all
    if (text === '(') {
      const opened = { kind: 'brackets' as const, text: '()', start: index, end: sql.length, inside: [] }
      tokens.push(opened)
      open.push(opened)
    } else if (text === ')' && brackets) {
      brackets.end = index + 1
      open.pop()
    } else if (!isComment(text, lexing)) tokens.push(toToken(text, index))
  }
  return all
}

/** Whether a token is one of these keywords or symbols. */
export const is = (token: Token | undefined, ...texts: string[]): boolean =>
  (token?.kind === 'word' || token?.kind === 'symbol') && texts.includes(token.text)

export const isName = (token: Token | undefined): boolean =>
  token?.kind === 'quoted' || (token?.kind === 'word' && token.text !== 'null')

export const isSubquery = (token: Token | undefined): boolean => is(token?.inside?.[0], 'select')

export const flatten = (tokens: Tokens): Token[] =>
  tokens.flatMap((token) => (token.inside ? flatten(token.inside) : [token]))

export function split(tokens: Tokens, separator: string): Tokens[] {
  const parts: Token[][] = [[]]
  for (const token of tokens) {
    if (is(token, separator)) parts.push([])
    else parts.at(-1)?.push(token)
  }
  return parts.filter((part) => part.length > 0)
}

/** The parts of a dotted name such as `item.id` or `item.*`, or `undefined` for any other expression. */
export function pathOf(tokens: Tokens): string[] | undefined {
  const isPath = tokens.every((token, i) => (i % 2 ? is(token, '.') : isName(token) || is(token, '*')))
  return isPath && tokens.length % 2 ? tokens.filter((_, i) => i % 2 === 0).map(({ text }) => text) : undefined
}

/** The conditions that must each hold for a whole condition to. */
export function conjuncts(tokens: Tokens): Tokens[] {
  const inside = tokens.length === 1 && tokens[0]?.inside
  if (inside) return conjuncts(inside)
  if (tokens.some((token) => is(token, 'or', 'xor', 'case'))) return [tokens]
  const parts = split(tokens, 'and')
  return parts.length > 1 ? parts.flatMap(conjuncts) : parts
}

/** An expression without the casts, brackets and quotes that a catalogue adds or drops, for comparing two. */
export const gistOf = (tokens: Tokens): string =>
  flatten(tokens)
    .map(({ kind, text }) => (kind === 'quoted' && /\W/.test(text) ? JSON.stringify(text) : text))
    .join(' ')
    .replace(/ (::|as) (text|jsonb|numeric|bigint|boolean)\b|\bcast | else null/g, '')
