// A condition that lets an ordinary index leave out most rows. The exact test stands beside it, and decides.
import { withoutAccents } from '../../../dialects/accents.js'
import { lettersLike } from '../../../dialects/letters.js'
import { type Sql, sql } from '../../../dialects/sql.js'
import type { Match } from '../../../filters/compile.js'
import type { Composer } from './composer.js'
import { isTrue } from './surroundings.js'

/** For `starts with`: the index ranges of each way to spell the start. */
export function byPrefix({ field: declared, pattern }: Match, alias: string, composer: Composer): Sql | undefined {
  const { prefixes, columns, text } = composer.dialect
  const [start = ''] = pattern.pieces
  if (!prefixes || !start || pattern.wrap || pattern.trim || declared.type !== 'string' || declared.path)
    return undefined
  const { column, field } = composer.operand(declared, alias)
  if (columns && field.columnKind !== 'text') return undefined

  const probe = prefixes.probe?.(sql`min(${column})`)
  const probed = probe && composer.aboutColumns(probe, alias)
  if (probe && !probed) return undefined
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
    [probed?.pw0, probed?.pw1].map(isTrue),
  )
}
