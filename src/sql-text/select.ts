// Reads the clauses of a compiled select. By then the app's name mapper has run, and raw SQL looks like any other.
import { is, isName, pathOf, split, type Token, type Tokens } from './tokens.js'

/** One table or subquery of a FROM clause. */
export interface FromItem {
  readonly alias?: string
  readonly table?: readonly string[]
  readonly subquery?: Tokens
  /** The keywords that join it, such as `left` and `join`. */
  readonly joinedBy: readonly string[]
  readonly on: Tokens
  readonly using: readonly string[]
}

export interface Select {
  /** A CTE that is recursive or renames its columns has no tokens. */
  readonly ctes: ReadonlyMap<string, Tokens>
  readonly outputs: readonly { name?: string; path?: string[]; expression: Tokens }[]
  readonly from: readonly FromItem[]
  readonly where: Tokens
  /** What it has one row for each value of: its GROUP BY or DISTINCT ON. */
  readonly groups?: readonly Tokens[]
  readonly distinct: boolean
  readonly limited: boolean
}

const CLAUSES = ['with', 'select', 'from', 'where', 'group', 'having', 'window', 'order', 'limit', 'offset', 'for']
const JOINING = [',', 'join', 'inner', 'left', 'right', 'full', 'outer', 'cross', 'natural', 'straight_join']

function clausesIn(tokens: Tokens): Map<string, Token[]> {
  const clauses = new Map<string, Token[]>()
  let current: Token[] = []
  for (const [i, token] of tokens.entries()) {
    if (is(token, ...CLAUSES) && !clauses.has(token.text) && !is(tokens[i - 1], '.', 'as', 'distinct', 'within')) {
      current = []
      clauses.set(token.text, current)
    } else if (!is(token, ';')) current.push(token)
  }
  return clauses
}

/** An expression, and the name that follows it if one does. */
function aliased(tokens: Tokens): [Tokens, string?] {
  const [before, last] = [tokens.at(-2), tokens.at(-1)]
  if (is(before, 'as')) return [tokens.slice(0, -2), last?.text]
  return isName(last) && before && before.kind !== 'symbol' ? [tokens.slice(0, -1), last?.text] : [tokens]
}

function readFrom(tokens: Tokens): FromItem[] {
  // A view's definition has brackets round its first joins.
  const nested = tokens[0]?.inside
  if (nested?.some((token) => is(token, 'join')) && !is(nested[0], 'select', 'with'))
    return readFrom([...nested, ...tokens.slice(1)])

  let item = { joinedBy: [] as string[], tokens: [] as Token[] }
  const items = [item]
  for (const token of tokens) {
    if (is(token, ...JOINING) && item.tokens.length > 0) {
      item = { joinedBy: [], tokens: [] }
      items.push(item)
    }
    if (is(token, ...JOINING)) item.joinedBy.push(token.text)
    else item.tokens.push(token)
  }
  return items.map(({ joinedBy, tokens }) => {
    const at = tokens.findIndex((token) => is(token, 'on', 'using'))
    const [source, alias] = aliased(at < 0 ? tokens : tokens.slice(0, at))
    const table = pathOf(source)
    return {
      alias: alias ?? table?.at(-1),
      table,
      subquery: source.length === 1 ? source[0]?.inside : undefined,
      joinedBy,
      on: is(tokens[at], 'on') ? tokens.slice(at + 1) : [],
      using: is(tokens[at], 'using') ? (tokens[at + 1]?.inside ?? []).filter(isName).map(({ text }) => text) : [],
    }
  })
}

function readCte(tokens: Tokens): [string, Tokens] {
  const [name, next] = is(tokens[0], 'recursive') ? tokens.slice(1) : tokens
  return [name?.text ?? '', (is(next, 'as') && tokens.at(-1)?.inside) || []]
}

/** Returns `undefined` for a union, or for anything else that is not one select. */
export function readSelect(tokens: Tokens): Select | undefined {
  const clauses = clausesIn(tokens)
  const [list, from] = [clauses.get('select'), clauses.get('from')]
  if (!list || !from || tokens.some((token) => is(token, 'union', 'intersect', 'except', 'rollup'))) return undefined

  const distinctOn = is(list[0], 'distinct') && is(list[1], 'on') ? list[2]?.inside : undefined
  const distinct = is(list[0], 'distinct') && !distinctOn
  const groups = distinctOn ?? clauses.get('group')?.slice(1)
  return {
    ctes: new Map(split(clauses.get('with') ?? [], ',').map(readCte)),
    outputs: split(list.slice(distinctOn ? 3 : Number(distinct)), ',').map((entry) => {
      const [expression, alias] = aliased(entry)
      const path = pathOf(expression)
      return { name: alias ?? path?.at(-1), path, expression }
    }),
    from: readFrom(from),
    where: clauses.get('where') ?? [],
    groups: groups && split(groups, ','),
    distinct,
    limited: clauses.has('limit') || clauses.has('offset'),
  }
}
