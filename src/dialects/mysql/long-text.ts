import { raw, sql } from '../../sql-text/tag.js'
import type { Text } from '../dialect.js'
import { binary } from '../mariadb/text.js'

/** The characters from the start of one part to that of the next. */
const STEP = 20_000
/** Parts overlap, so that a word which starts in one step is whole in that part. */
const PART = raw(STEP + 5000)

/**
 * Looks for the start of a word in a long text one part at a time, as a regular expression fails once it has used up
 * `regexp_time_limit`: `if(char_length(t) <= 25000, <t matches>, (select max(<part matches>) from <parts of t>))`.
 */
export function matchingInParts(match: Text['match']): Text['match'] {
  return (text, pattern) => {
    // Within JSON_TABLE's argument, a subquery such as an aggregate field's cannot see the row that it belongs to.
    if (!pattern.atWordStart || text.text.includes('(select ')) return match(text, pattern)
    const step = raw(STEP)
    const numbers = sql`json_table(concat('[', repeat('0,', char_length(${text}) div ${step}), '0]'), '$[*]' columns (pwn for ordinality)) pwparts`
    // A later part may start within a word. NUL neither separates words nor occurs in a search, so no match starts there.
    const part = sql`concat(if(pwn = 1, '', char(0 using utf8mb4)), substr(${binary(text)}, (pwn - 1) * ${step} + 1, ${PART}))`
    return sql`if(char_length(${text}) > ${PART}, (select max(${match(part, pattern)}) from ${numbers}), ${match(text, pattern)})`
  }
}
