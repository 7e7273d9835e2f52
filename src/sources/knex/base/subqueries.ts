// The subqueries of a base's select list, which some databases run even for rows and columns that nobody reads.
import type { Knex } from 'knex'
import { copyOf, isBuilder, type Output } from './builder.js'
import type { Base } from './describe.js'
import { compiledText, outline, resultColumns, sameName } from './select-list.js'

// What may stand round a subquery, written as §, with the entry still one value for each row.
const SCALAR =
  /^\s*(?:§|(?:not\s+)?exists\s*§|(?:coalesce|ifnull)\(\s*§\s*,[\s\w.']*\)|cast\(\s*§\s+as\s+\w+\s*\))(?:::\w+)?\s*(?:as\s+)?["`[]?(\w*)["`\]]?\s*$/i

/** The name of an output that is one subquery and no more. */
function subqueryName({ name, expression }: Output): string | undefined {
  if (isBuilder(expression)) return name
  const match = SCALAR.exec(outline(expression) ?? '')
  return match ? (name ?? (match[1] || undefined)) : undefined
}

/** The rows of a base that streams, without the subqueries that no needed column comes from; nothing if none can go. */
export function lean(base: Base, needed: readonly string[]): Knex.QueryBuilder | undefined {
  if (needed.includes('*')) return undefined
  const { outputs, joins, builder, inner } = base
  const same = sameName(builder)
  // MySQL lets a later entry use an earlier one's name.
  const isUsed = (name: string, by: Output) =>
    outputs.some(
      (other) =>
        other !== by &&
        (isBuilder(other.expression) ? other.expression.toSQL().sql : compiledText(other.expression))
          ?.split(/\W+/)
          .some((word) => word && same(word, name)),
    )
  const kept = outputs.filter((output) => {
    const name = subqueryName(output)
    return name === undefined || needed.some((column) => same(column, name)) || isUsed(name, output)
  })
  // With no column needed, a join's duplicate names cannot get in the way either.
  const needsNone =
    needed.length === 0 && kept.every((output) => output.source) && (kept.length < outputs.length || joins.length > 0)
  if (!needsNone && kept.length === outputs.length) return undefined
  const entries = needsNone || kept.length === 0 ? [builder.client.raw('1 as pw0')] : kept.map((output) => output.entry)
  return copyOf(inner)
    .clearSelect()
    .select(entries as string[])
}

export const hasSubquery = ({ outputs }: Base): boolean => outputs.some((output) => subqueryName(output) !== undefined)

/** How a join added to the base could name one of its result columns, if that can be told. */
export function sourceOf({ outputs, builder }: Base, column: string): string | undefined {
  const [columns, same] = [resultColumns(outputs), sameName(builder)]
  const named = columns.find(({ name }) => same(name, column))
  if (named) return named.source
  const [star, ...others] = columns.filter(({ name }) => name === '*' || name === undefined)
  return others.length === 0 ? star?.source?.replace(/\*$/, () => column) : undefined
}
