// The order of a ranked search. For "york" in `name` and `region`, a row's place is that of the first test it passes:
// the name is York (0), starts with it (1) or has a word that does (2); likewise the region (3 to 5); else 6.
import type { MatchTests } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import type { SortKey } from '../core/query.js'
import { or, through } from '../filters/ast.js'
import { matching, type TextOptions } from '../filters/operators.js'
import { folded } from '../text/text-set.js'
import { wordsIn } from '../text/words.js'
import { searchOptions } from './search.js'
import type { FieldPath } from './whitelist.js'

/** Letters beyond these do not count, as a pattern of many more may be too long for the database. */
const LONGEST = 200

/** The most words times fields that are summed, as a database binds only so many values in a statement. */
const MOST_PAIRS = 200

/** More words than these make dozens of patterns. */
const FEW_WORDS = 6

function testsFor(typed: string, fields: readonly FieldPath[], like: TextOptions): MatchTests[] {
  const text = [...typed].slice(0, LONGEST).join('')
  return fields.map(({ via, field }) => {
    const starts = matching(field, text, 'start', like)
    // The app's own function takes a LIKE pattern, in which a word can only follow a space.
    const beginsWord = like.wrap
      ? or([starts, matching(field, ` ${text}`, 'any', like)])
      : matching(field, text, 'any', { ...like, atWordStart: true })
    return [through(via, matching(field, text, 'whole', like)), through(via, starts), through(via, beginsWord)]
  })
}

/** One sort key: the place of the whole search, and then the sum of its words' places. */
export function relevanceKey(terms: readonly string[], fields: readonly FieldPath[], list: ListSettings): SortKey {
  const whole = terms.join(' ')
  const all = list.fullText ? wordsIn(whole.normalize()) : terms
  const like = { ...searchOptions(list), amongMany: all.length > FEW_WORDS }
  const isOneWord = all.length === 1 && all[0] === (list.fullText ? folded(whole, like) : whole)
  const words = isOneWord ? [] : all.slice(0, Math.floor(MOST_PAIRS / fields.length))
  const relevance = [
    { fields: testsFor(whole, fields, like), weight: words.length * 3 * fields.length + 1 },
    ...Array.from(new Set(words), (word) => ({
      fields: testsFor(word, fields, like),
      weight: words.filter((other) => other === word).length,
    })),
  ]
  const name = '(relevance)'
  const plain = { operators: [], sortable: false, hidden: false, nullable: false, timeZone: 'UTC' }
  return { name, descending: false, field: { ...plain, name, column: name, type: 'integer', relevance } }
}
