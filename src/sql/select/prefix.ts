// Lets an ordinary index serve `starts with`. The exact test stands beside these ranges, and decides.
import { isDerived } from '../../core/field.js'
import type { Match } from '../../core/filter.js'
import { type Sql, sql } from '../../sql-text/tag.js'
import { withoutAccents } from '../../text/accents.js'
import { lettersLike } from '../../text/letters.js'
import { type BaseQuery, shapeOf } from '../base-query.js'
import { SUBQUERY } from './aliases.js'
import { type CompileContext, isTrue, type Probe } from './context.js'
import type { TableRef } from './table-ref.js'

/** The column that a pattern tests, if the pattern fixes the start of a plain text column. */
function textColumn({ field, pattern }: Match, table: TableRef, { dialect }: CompileContext) {
  if (!pattern.pieces[0] || pattern.wrap || pattern.trim || field.type !== 'string' || isDerived(field))
    return undefined
  const operand = table.operand(field)
  return dialect.columns && operand.field.columnKind !== 'text' ? undefined : operand
}

/** Asks how a column's collation compares, over no rows: `select <tests of min(pw.name)> from (… limit 0) pw`. */
export function collationProbe(match: Match, base: BaseQuery, context: CompileContext): Probe | undefined {
  const table = context.tableOf(base)
  const operand = textColumn(match, table, context)
  const tests = operand && context.dialect.prefixes?.probe?.(sql`min(${operand.column})`)
  if (!tests) return undefined
  const statement = sql`select ${tests} from ${table.from(sql`select * from (${base.unlocked}) ${SUBQUERY} limit 0`)}`
  return { statement, key: `${shapeOf(base)} ${tests.text}` }
}

/** An index range for each way to spell the pattern's start: `name like 'Ab%' or name like 'ab%' or …`. */
export function byPrefix(match: Match, table: TableRef, context: CompileContext): Sql | undefined {
  const { prefixes, text } = context.dialect
  const operand = prefixes && textColumn(match, table, context)
  if (!operand) return undefined
  const probe = collationProbe(match, table.base, context)
  const answer = probe && context.known.answerTo(probe)
  if (probe && !answer) return undefined

  const { column, field } = operand
  const { pattern } = match
  const [start = ''] = pattern.pieces
  // An index for a field that ignores case is on its lowercase form.
  const ways = (letter: string) =>
    lettersLike(letter, field.ignoreCase ? { ...pattern, caseSensitive: false } : pattern).filter(
      (one) => !field.ignoreCase || !/[A-Z]/.test(one),
    )
  // After its first letter, decomposed text may have any accent.
  const sure = pattern.ignoreAccents ? ([...withoutAccents(start)][0] ?? '') : start
  return prefixes.narrow(
    field.ignoreCase ? text.fold(column) : column,
    sure,
    ways,
    [answer?.pw0, answer?.pw1].map(isTrue),
  )
}
