// A condition that lets an ordinary index leave out most rows. The exact test stands beside it, and decides.
import type { IndexHint, Match } from '../../../core/filter.js'
import { withoutAccents } from '../../../dialects/accents.js'
import { lettersLike } from '../../../dialects/letters.js'
import { type Sql, sql } from '../../../dialects/sql.js'
import type { Composer } from './composer.js'
import { isTrue } from './surroundings.js'
import { byWords } from './text-index.js'

/** How many values the index ranges of one filter may bind. Planning many more takes longer than a scan. */
const MOST_BINDINGS = 800

/** Narrows the tests of one filter. Its patterns get index ranges until they have used up the allowance. */
export function narrowerFor(composer: Composer): (filter: Match | IndexHint, alias: string) => Sql | undefined {
  let bound = 0
  return (filter, alias) => {
    if (composer.naming) return undefined
    if (filter.kind === 'hint') return byWords(filter, composer)
    const ranges = bound < MOST_BINDINGS ? byPrefix(filter, alias, composer) : undefined
    bound += ranges?.bindings.length ?? 0
    return ranges
  }
}

/** For `starts with`: the index ranges of each way to spell the start. */
function byPrefix({ field: declared, pattern }: Match, alias: string, composer: Composer): Sql | undefined {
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
