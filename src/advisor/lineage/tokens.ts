/** A piece of SQL. What stands between brackets is one token. */
export interface Token {
  readonly kind: 'word' | 'quoted' | 'value' | 'symbol' | 'brackets'
  /** A word in lowercase, or a name or a string without its quotes. */
  readonly text: string
  readonly inside?: Tokens
}

export type Tokens = readonly Token[]

const TOKEN =
  /--.*|\/\*[\s\S]*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\d+(?:\.\d+)?(?!\w)|[\p{L}\d_$]+|::|[<>!]=|<>|\S/gu

function toToken(text: string): Token {
  const [first = ''] = text
  if (/["`']/.test(first))
    return { kind: first === "'" ? 'value' : 'quoted', text: text.slice(1, -1).replaceAll(first + first, first) }
  if (/^([\d.]*\d|\?|true|false)$/i.test(text)) return { kind: 'value', text }
  return { kind: /[\p{L}\d_]/u.test(first) ? 'word' : 'symbol', text: text.toLowerCase() }
}

export function tokenize(sql: string): Tokens {
  const open: Token[][] = [[]]
  for (const [text] of sql.replaceAll('\\?', '?').matchAll(TOKEN)) {
    if (text === '(') {
      const inside: Token[] = []
      open.at(-1)?.push({ kind: 'brackets', text: '()', inside })
      open.push(inside)
    } else if (text === ')') open.pop()
    else if (!/^(--|\/\*)/.test(text)) open.at(-1)?.push(toToken(text))
  }
  return open[0] ?? []
}

/** Whether a token is one of these keywords or symbols. */
export const is = (token: Token | undefined, ...texts: string[]): boolean =>
  (token?.kind === 'word' || token?.kind === 'symbol') && texts.includes(token.text)

export const isName = (token: Token | undefined): boolean =>
  token?.kind === 'quoted' || (token?.kind === 'word' && token.text !== 'null')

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

/** The parts of a dotted name such as `item.id` or `item.*`; nothing for any other expression. */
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
