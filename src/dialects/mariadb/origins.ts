// Follows the columns of a query's result back to those of its tables, through subqueries, CTEs and unions.
import { readSelect } from '../../sql-text/select.js'
import { is, pathOf, split, type Token, type Tokens } from '../../sql-text/tokens.js'

/** A table's column, or `computed` for an expression with a type of its own, or `unknown` for SQL that was not read. */
export type Origin<Column> = Column | 'computed' | 'unknown'

/** A column of a result. Where the names of some columns are not known, one named `*` stands for them. */
export interface Output<Column> {
  readonly name?: string
  readonly origins: readonly Origin<Column>[]
  /** Whether it is one origin, unchanged. Otherwise its type is the one that all its origins fit in. */
  readonly isDirect: boolean
  /** Whether it is a recursive CTE's, whose types are those of its first select. */
  readonly isRecursive?: boolean
}

type Source<Column> = { readonly alias?: string; readonly outputs: readonly Output<Column>[] }

const UNKNOWN = { name: '*', origins: ['unknown'], isDirect: true } as const
export const COMPUTED: Output<never> = { origins: ['computed'], isDirect: false }

/** Functions whose value is one of their arguments, and those for which that is always the first. */
const ANY_ARGUMENT = ['coalesce', 'ifnull', 'greatest', 'least', 'if']
const FIRST_ARGUMENT = ['min', 'max', 'any_value', 'nullif', 'lag', 'lead', 'first_value', 'last_value', 'nth_value']

/** The column of this name among `outputs`, or else the one that stands for those that are not known. */
export const outputNamed = <Column>(outputs: readonly Output<Column>[], name: string): Output<Column> | undefined =>
  outputs.find((one) => one.name?.toLowerCase() === name.toLowerCase()) ?? outputs.find((one) => one.name === '*')

const secondSelectIn = (tokens: Tokens) => tokens.findIndex((token) => is(token, 'union', 'intersect', 'except'))

/** The parts of `tokens` that follow each of the `openers`, up to the next of those or of the `closers`. */
function partsAfter(tokens: Tokens, openers: readonly string[], closers: readonly string[]): Tokens[] {
  const parts: Token[][] = []
  let part: Token[] = []
  for (const token of tokens) {
    if (is(token, ...openers, ...closers)) part = []
    else part.push(token)
    if (is(token, ...openers)) parts.push(part)
  }
  return parts
}

/** The columns of a query's result. `columnsOf` gives a table's, or none if it does not know the table. */
export function outputsOf<Column extends { readonly name: string }>(
  query: Tokens,
  columnsOf: (table: readonly string[]) => readonly Column[],
): readonly Output<Column>[] {
  type Ctes = ReadonlyMap<string, readonly Output<Column>[]>

  function ofQuery(tokens: Tokens, ctes: Ctes, outer: readonly Source<Column>[]): readonly Output<Column>[] {
    const at = secondSelectIn(tokens)
    const head = at < 0 ? tokens : tokens.slice(0, at)
    const select = readSelect(head)
    const inScope = new Map(ctes)
    for (const [name, body] of select?.ctes ?? []) inScope.set(name, ofCte(name, body, inScope))
    const first = head[0]?.inside ? ofQuery(head[0].inside, ctes, outer) : ofSelect(head, inScope, outer)
    const rest = tokens.slice(at + (is(tokens[at + 1], 'all', 'distinct') ? 2 : 1))
    if (at < 0) return first
    const others = ofQuery(rest, inScope, outer)
    const isAligned = others.length === first.length && [...first, ...others].every(({ name }) => name !== '*')
    return first.map(({ name, origins }, i) => ({
      name,
      origins: [...origins, ...((isAligned && others[i]?.origins) || UNKNOWN.origins)],
      isDirect: false,
    }))
  }

  function ofCte(name: string, body: Tokens, ctes: Ctes): readonly Output<Column>[] {
    const at = secondSelectIn(body)
    const readsItself = at > 0 && readSelect(body.slice(at + 1))?.from.some(({ table }) => table?.join() === name)
    if (!readsItself) return ofQuery(body, ctes, [])
    return ofQuery(body.slice(0, at), ctes, []).map((output) => ({ ...output, isRecursive: true }))
  }

  function ofSelect(tokens: Tokens, ctes: Ctes, outer: readonly Source<Column>[]): readonly Output<Column>[] {
    const select = readSelect(tokens)
    if (!select)
      return [tokens.length === 0 || tokens.some((one) => is(one, 'from')) ? UNKNOWN : { ...COMPUTED, name: '*' }]
    const sources = select.from.map(({ alias, table, subquery }): Source<Column> => {
      const cte = table?.length === 1 && ctes.get(table[0] as string)
      if (cte || subquery) return { alias, outputs: cte || ofQuery(subquery ?? [], ctes, outer) }
      const outputs = (table ? columnsOf(table) : []).map((one) => ({ name: one.name, origins: [one], isDirect: true }))
      return { alias, outputs: outputs.length > 0 ? outputs : [UNKNOWN] }
    })
    return select.outputs.flatMap(({ name, path, expression }) =>
      path?.at(-1) === '*'
        ? within(sources, path)
        : { ...ofExpression(expression, ctes, [...sources, ...outer]), name },
    )
  }

  function within(sources: readonly Source<Column>[], path: readonly string[]): Output<Column>[] {
    const table = path.at(-2)?.toLowerCase()
    const named = table ? sources.filter(({ alias }) => alias?.toLowerCase() === table).slice(0, 1) : sources
    return named.length > 0 ? named.flatMap(({ outputs }) => outputs) : [UNKNOWN]
  }

  function ofExpression(tokens: Tokens, ctes: Ctes, sources: readonly Source<Column>[]): Output<Column> {
    const [first, second, third] = tokens
    const path = pathOf(tokens)
    if (path) return outputNamed(within(sources, path), path.at(-1) as string) ?? COMPUTED
    const inside = tokens.length === 1 && first?.inside
    if (inside && !is(inside[0], 'select', 'with')) return ofExpression(inside, ctes, sources)
    if (inside) return { origins: ofQuery(inside, ctes, sources)[0]?.origins ?? UNKNOWN.origins, isDirect: false }

    const isCall = second?.inside && (!third || is(third, 'over'))
    const given = isCall ? split(second.inside ?? [], ',') : []
    if (is(first, 'min', 'max') && given[0] && !third) return ofExpression(given[0], ctes, sources)
    let choices: Tokens[] = []
    if (is(first, 'case')) choices = partsAfter(tokens, ['then', 'else'], ['when', 'end'])
    else if (is(first, ...ANY_ARGUMENT)) choices = given.slice(is(first, 'if') ? 1 : 0)
    else if (is(first, ...FIRST_ARGUMENT)) choices = given.slice(0, 1)
    const values = choices.filter(([one]) => !is(one, 'null'))
    if (values.length === 0) return COMPUTED
    return { origins: values.flatMap((value) => ofExpression(value, ctes, sources).origins), isDirect: false }
  }

  return ofQuery(query, new Map(), [])
}
