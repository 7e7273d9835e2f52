// Changes a builder's select list and joins, mostly to spare the subqueries that some databases run for every row.
import type { Knex } from '../../core/knex.js'
import { type Rewrites, sameName } from '../../sql/base-query.js'
import { outline } from '../../sql-text/select-list.js'
import type { Lexing } from '../../sql-text/tokens.js'
import { type Clauses, copyOf, isBuilder, type Output } from './builder.js'
import { resultColumns } from './clauses.js'
import { asRaw, compiled, compiledText } from './compile.js'

// What may stand round a subquery, written as §, with the entry still one value for each row.
const SCALAR =
  /^\s*(?:§|(?:not\s+)?exists\s*§|(?:coalesce|ifnull)\(\s*§\s*,[\s\w.']*\)|cast\(\s*§\s+as\s+\w+\s*\))(?:::\w+)?\s*(?:as\s+)?["`[]?(\w*)["`\]]?\s*$/i

/** The name of an output that is one subquery and no more. */
function subqueryName({ name, expression }: Output, lexing: Lexing): string | undefined {
  if (isBuilder(expression)) return name
  const text = compiledText(expression)
  const match = text !== undefined && SCALAR.exec(outline(text, lexing))
  return match ? (name ?? (match[1] || undefined)) : undefined
}

export function rewritesOf(
  inner: Knex.QueryBuilder,
  { outputs, joins }: Clauses,
  quote: (name: string) => string,
  lexing: Lexing,
): Rewrites {
  const same = sameName({ quote })
  const selecting = (entries: readonly unknown[]) =>
    compiled(
      copyOf(inner)
        .clearSelect()
        .select(entries as string[]),
    )

  // MySQL lets a later entry use an earlier one's name.
  const isUsed = (name: string, by: Output) =>
    outputs.some(
      (other) =>
        other !== by &&
        (isBuilder(other.expression) ? other.expression.toSQL().sql : compiledText(other.expression))
          ?.split(/\W+/)
          .some((word) => word && same(word, name)),
    )

  /** How a join that is added to the base could name one of its result columns, if that can be told. */
  function sourceOf(column: string): string | undefined {
    const columns = resultColumns(outputs, lexing)
    const named = columns.find(({ name }) => same(name, column))
    if (named) return named.source
    const [star, ...others] = columns.filter(({ name }) => name === '*' || name === undefined)
    return others.length === 0 ? star?.source?.replace(/\*$/, () => column) : undefined
  }

  return {
    hasSubqueries: () => outputs.some((output) => subqueryName(output, lexing) !== undefined),
    adding: (column) => selecting([...outputs.map(({ entry }) => entry), asRaw(column, inner.client)]),
    joining(columns, write) {
      const sources = columns.map(sourceOf)
      if (!sources.every((source) => source !== undefined)) return undefined
      return compiled(copyOf(inner).joinRaw('?', [asRaw(write(sources), inner.client)]))
    },
    selecting(needed) {
      if (needed.includes('*')) return undefined
      const kept = outputs.filter((output) => {
        const name = subqueryName(output, lexing)
        return name === undefined || needed.some((column) => same(column, name)) || isUsed(name, output)
      })
      // With no column needed, a join's duplicate names cannot get in the way either.
      const needsNone =
        needed.length === 0 &&
        kept.every((output) => output.source) &&
        (kept.length < outputs.length || joins.length > 0)
      if (!needsNone && kept.length === outputs.length) return undefined
      return selecting(needsNone || kept.length === 0 ? [inner.client.raw('1 as pw0')] : kept.map(({ entry }) => entry))
    },
  }
}
