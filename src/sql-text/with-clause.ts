import { memoizeByText } from '../cache/memory.js'
import { is, isName, split, type Tokens, tokenize } from './tokens.js'

/** The WITH clause at the head of a select. */
export interface WithClause {
  /** Its whole text, up to the `select` that follows. It is empty if there is none, or if it cannot be moved. */
  readonly text: string
  readonly recursive: boolean
  /** Each query's name, and its definition in two parts: `recent as` and `(select …)`. */
  readonly ctes: readonly {
    readonly name: string
    readonly head: string
    readonly body: string
    readonly isInlined: boolean
  }[]
}

const NONE: WithClause = { text: '', recursive: false, ctes: [] }

/** How often a name stands as a table's would: not before a dot, nor after one or after AS. */
const mentions = (name: string, tokens: Tokens): number =>
  tokens.reduce((sum, token, i) => {
    if (token.inside) return sum + mentions(name, token.inside)
    const isTable = isName(token) && token.text === name && !is(tokens[i + 1], '.') && !is(tokens[i - 1], '.', 'as')
    return sum + Number(isTable)
  }, 0)

/** Reads the WITH clause of a select. One that writes, or that has a SEARCH or CYCLE clause, counts as none. */
export const withClauseOf = memoizeByText(500, (sql): WithClause => {
  const tokens = /\bwith\b/i.test(sql) && !/\b(insert|update|delete|merge)\s/i.test(sql) ? tokenize(sql) : []
  const select = tokens.findIndex((token) => is(token, 'select'))
  if (!is(tokens[0], 'with') || select < 0) return NONE
  const recursive = is(tokens[1], 'recursive')
  const ctes: WithClause['ctes'][number][] = []
  for (const definition of split(tokens.slice(recursive ? 2 : 1, select), ',')) {
    const [name, keyword, body] = [definition[0], definition.at(-2), definition.at(-1)]
    if (!name || !keyword || !body?.inside || !is(keyword, 'as', 'materialized')) return NONE
    ctes.push({
      name: name.text,
      head: sql.slice(name.start, keyword.end),
      body: sql.slice(body.start, body.end),
      // PostgreSQL merges a CTE into its query if it is used once, and nothing else is asked for.
      isInlined: is(keyword, 'as') && mentions(name.text, tokens) === 2,
    })
  }
  return { text: sql.slice(0, tokens[select]?.start), recursive, ctes }
})
