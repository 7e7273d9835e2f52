import type { Pattern } from '../../core/filter.js'
import { connect, raw, type Sql, sql } from '../../sql-text/tag.js'
import { everyMark, MARKS, marksFor } from '../../text/accents.js'
import { everyCaseFold } from '../../text/letters.js'
import { MOST_PATTERNS, type TextSet, textSet, translation } from '../../text/text-set.js'
import { SEPARATOR } from '../../text/words.js'
import type { Text } from '../dialect.js'
import { foldsBeyondAscii, forAscii, toGlob, toLike, wrapped } from '../patterns.js'
import { booleanAsText, inList, standardText } from '../standard.js'
import { timeAsText } from './time.js'

/** GLOB cannot skip combining marks, so they are taken out of the few texts that have any. */
function withoutMarks(text: Sql, { pieces }: Pattern): Sql {
  const marks = marksFor(pieces)
  const [first, end, mark] =
    marks === MARKS
      ? [raw(768), raw(880), raw('char(pwc)')]
      : [raw(1), raw(everyMark(marks).length + 1), sql`substr(${everyMark(marks)}, pwc, 1)`]
  const each = sql`with recursive pwm(pwt, pwc) as (select ${text}, ${first} union all select replace(pwt, ${mark}, ''), pwc + 1 from pwm where pwc < ${end})`
  return sql`case when ${text} glob ${`*[${marks}]*`} then (${each} select pwt from pwm where pwc = ${end}) else ${text} end`
}

/** Most words stand at the start or after a space, which a bare LIKE tells at a fraction of the cost. */
function afterSpace(text: Sql, pattern: Pattern): Sql {
  const start = toLike(forAscii(pattern)).slice(1)
  const escaping = raw(start.includes('!') ? " escape '!'" : '')
  return sql`(${text} like ${start}${escaping} or ${text} like ${`% ${start}`}${escaping})`
}

const atWordStart = (text: Sql, pattern: Pattern) =>
  sql`(' ' || ${text}) glob ${`*${SEPARATOR}${toGlob(pattern).slice(1)}`}`

/** GLOB is slow over classes as long as those of accents, so text that is all ASCII gets a plain test. */
function matchUnaccented(text: Sql, pattern: Pattern): Sql {
  const plain = forAscii(pattern)
  const ifAscii = (test: Sql, otherwise: Sql) =>
    sql`case when length(${text}) = length(cast(${text} as blob)) then ${test} else ${otherwise} end`
  const like = (pieces: readonly string[]) => sql`lower(${text}) like ${toLike({ ...plain, pieces })} escape '!'`
  if (!pattern.atWordStart) {
    const test = plain.caseSensitive ? sql`${text} glob ${toGlob(plain)}` : like(plain.pieces)
    return ifAscii(test, sql`${withoutMarks(text, pattern)} glob ${toGlob(pattern)}`)
  }
  const start = toGlob({ ...plain, caseSensitive: true }).slice(1)
  const anywhere = ifAscii(
    sql`${like(plain.pieces)} and (' ' || lower(${text})) glob ${`*[^0-9a-z]${start}`}`,
    atWordStart(withoutMarks(text, pattern), pattern),
  )
  return sql`(${afterSpace(text, pattern)} or ${anywhere})`
}

/** SQLite has no `translate`. Each step takes the next letter of `pwr`, and replaces it throughout `pwt`. */
function translated(text: Sql, { from, to }: ReturnType<typeof translation>): Sql {
  const letter = sql`substr(pwr, 1, 1)`
  const replaced = sql`replace(pwt, ${letter}, substr(${letter} || ${to}, instr(${from}, ${letter}) + 1, 1))`
  const skipped = (rest: Sql) => sql`ltrim(${rest}, ' etaoinsrhldcumfpgwybvkxjqz0123456789')`
  const step = sql`select ${replaced}, ${skipped(sql`replace(pwr, ${letter}, '')`)} from pwf where length(pwr) > 0`
  return sql`(with recursive pwf(pwt, pwr) as (select ${text}, ${skipped(text)} union all ${step}) select pwt from pwf where length(pwr) = 0)`
}

function inSet(text: Sql, set: TextSet): Sql {
  const plain = set.caseSensitive ? sql`cast(${text} as text)` : sql`lower(${text})`
  const letters = translation(set)
  const key = sql`case when length(${text}) = length(cast(${text} as blob)) then ${plain} else ${translated(plain, letters)} end`
  return inList(sql`${letters.from ? key : plain} collate binary`, [...set.keys])
}

export const text: Text = {
  ...standardText,
  exact: (text) => sql`(${text}) collate binary`,
  inSet,
  // LOWER folds ASCII only.
  foldFully: (column) =>
    sql`case when length(${column}) = length(cast(${column} as blob)) then lower(${column}) else ${translated(sql`lower(${column})`, everyCaseFold())} end`,
  // `İzmir` finds `Izmir`, but `Izmir` is looked up by LOWER, which leaves `İ` as it is.
  spellingOfGroup: (text) =>
    sql`coalesce(min(case when length(${text}) < length(cast(${text} as blob)) then ${text} end), min(${text}))`,
  amongInAnyCase(text, values) {
    const patterns = values.map((value) => ({ pieces: [value], caseSensitive: false }))
    if (patterns.filter(foldsBeyondAscii).length > MOST_PATTERNS)
      return inSet(text, textSet(values, { caseSensitive: false }))
    const plain = values.filter((_, i) => !foldsBeyondAscii(patterns[i] as Pattern))
    const others = patterns.filter(foldsBeyondAscii).map((pattern) => sql`${text} glob ${toGlob(pattern)}`)
    return connect([...(plain.length > 0 ? [standardText.amongInAnyCase(text, plain)] : []), ...others], 'or')
  },
  asText(column, type) {
    if (type === 'boolean') return booleanAsText(column)
    if (type === 'date') return sql`substr(${timeAsText(column)}, 1, 10)`
    if (type === 'datetime') return timeAsText(column)
    if (type !== 'number' && type !== 'decimal') return column
    return sql`case when typeof(${column}) = 'real' and ${column} = cast(${column} as integer) then cast(${column} as integer) else ${column} end`
  },
  surelyBeginsWord: afterSpace,
  // LIKE folds ASCII only, and GLOB's classes would not survive a wrapping function.
  match(text, pattern) {
    if (pattern.ignoreAccents) return matchUnaccented(text, pattern)
    if (pattern.atWordStart) return sql`(${text} glob ${toGlob(pattern)} and ${atWordStart(text, pattern)})`
    if (!pattern.wrap) return sql`${text} glob ${toGlob(pattern)}`
    const subject = wrapped(pattern, text)
    if (pattern.caseSensitive) return sql`${subject} glob ${wrapped(pattern, sql`${toGlob(pattern)}`)}`
    return sql`(${text} glob ${toGlob(pattern)} or ${subject} like ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!')`
  },
}
