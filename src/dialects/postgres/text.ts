import type { Pattern } from '../../core/filter.js'
import { raw, sql } from '../../sql-text/tag.js'
import { translation } from '../../text/text-set.js'
import type { Text } from '../dialect.js'
import { foldsBeyondAscii, needsRegex, toLike, toRegex, wrapped } from '../patterns.js'
import { inList, standardText } from '../standard.js'
import { asText } from './values.js'

/** What a user typed in ASCII is sent in ASCII, so that a database of any encoding takes it. */
function regexFor(pattern: Pattern): string {
  const regex = toRegex(pattern, '$')
  if (foldsBeyondAscii(pattern) || /[^\p{ASCII}‘’]/u.test(pattern.pieces.join(''))) return regex
  return regex.replace(/\P{ASCII}/gu, (letter) => `\\U${letter.codePointAt(0)?.toString(16).padStart(8, '0')}`)
}

export const text: Text = {
  asText,
  exact: (text) => sql`(${text}) collate "C"`,
  fold: (column) => sql`lower(${asText(column)})`,
  // COALESCE lends the value the column's collation, and with it the same idea of case. The planner folds it away.
  foldValue: (value, column) => sql`lower(coalesce(cast(${value} as text), ${asText(column)}))`,
  amongInAnyCase: (text, values) => standardText.amongInAnyCase(sql`${text} collate "default"`, values),
  // LIKE and regular expressions refuse a nondeterministic collation. The default one never is.
  matchable: (text) => sql`${text} collate "default"`,
  inSet(text, set) {
    // Under "C", LOWER folds ASCII alone, whatever the database's locale.
    const plain = set.caseSensitive ? sql`(${text}) collate "C"` : sql`lower((${text}) collate "C")`
    const { from, to } = translation(set)
    // TRANSLATE searches `from` for each character, so the common ones that stay as they are come first.
    const kept = [...new Set([...set.keys].join(''))].filter((one) => !set.folds.has(one)).join('')
    const key = sql`case when octet_length(convert_to(${text}, 'UTF8')) = length(${text}) then ${plain} else translate(${plain}, ${kept + from}, ${kept + to}) end`
    return inList(from ? key : plain, [...set.keys])
  },
  match(text, pattern) {
    if (needsRegex(pattern)) return sql`${text} ~ ${regexFor(pattern)}`
    const like = raw(pattern.caseSensitive ? 'like' : 'ilike')
    return sql`${wrapped(pattern, text)} ${like} ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!'`
  },
}
