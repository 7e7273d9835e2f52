// Drizzle reads rows by position, so its select lists repeat names and leave expressions unnamed. A subquery may do neither.
import { memoizeByText } from '../../cache/memory.js'
import { isOurColumn } from '../../sql/select/aliases.js'
import { is, type Lexing, pathOf, split, type Tokens, tokenize } from '../../sql-text/tokens.js'

/** A query in which each column of the result has a name of its own. */
export interface Named {
  readonly text: string
  readonly names: readonly string[]
}

/** The entries of the select list that names the result's columns. In a union, that is the first. */
function selectList(tokens: Tokens): Tokens[] {
  if (tokens[0]?.inside) return selectList(tokens[0].inside)
  const select = tokens.findIndex((token) => is(token, 'select'))
  const distinct = is(tokens[select + 1], 'distinct') ? (is(tokens[select + 2], 'on') ? 3 : 1) : 0
  const from = tokens.findIndex((token, i) => i > select && is(token, 'from') && !is(tokens[i - 1], 'distinct'))
  const entries: Tokens[] = []
  // The commas in `array[1, 2]` part no columns.
  let open = 0
  for (const part of split(tokens.slice(select + 1 + distinct, from < 0 ? undefined : from), ',')) {
    entries.push(open > 0 ? [...(entries.pop() ?? []), ...part] : part)
    for (const token of part) open += Number(is(token, '[')) - Number(is(token, ']'))
  }
  return entries
}

/** An entry's name if it has one, and the stretch of text that another name would replace. */
function readEntry(tokens: Tokens) {
  const [before, last] = [tokens.at(-2), tokens.at(-1)]
  const end = last?.end ?? 0
  const name = last?.kind === 'quoted' || last?.kind === 'word' ? last.text : undefined
  if (name && is(before, 'as')) return { name, isAlias: true, start: tokens.at(-3)?.end ?? end, end }
  if (name && last?.kind === 'quoted' && tokens.length === 2 && before?.inside)
    return { name, isAlias: true, start: before.end, end }
  return { name: last?.kind === 'quoted' && pathOf(tokens) ? name : undefined, isAlias: false, start: end, end }
}

// An object would move a name of digits to its front, and the others need escapes.
const isUsable = (name: string) => !isOurColumn(name) && !/^(\d+|pwc\d+|__proto__)$|["`?]/.test(name)

function nameColumns(text: string, lexing: Lexing): Named {
  const entries = selectList(tokenize(text, lexing)).map(readEntry)
  // Aliases keep their names before columns do, since ORDER BY and GROUP BY may refer to them.
  const owners = new Map<string, object>()
  for (const entry of [...entries.filter(({ isAlias }) => isAlias), ...entries]) {
    const { name } = entry
    if (name && isUsable(name) && !owners.has(name.toLowerCase())) owners.set(name.toLowerCase(), entry)
  }
  const names = entries.map((entry, i) =>
    entry.name && owners.get(entry.name.toLowerCase()) === entry ? entry.name : `pwc${i}`,
  )
  const renamed = entries.reduceRight(
    (sql, { name, start, end }, i) =>
      name === names[i] ? sql : `${sql.slice(0, start)} as ${names[i]}${sql.slice(end)}`,
    text,
  )
  return { text: renamed, names }
}

const namerFor = (lexing: Lexing) => memoizeByText(500, (text) => nameColumns(text, lexing))
const NAMERS = { standard: namerFor('standard'), postgres: namerFor('postgres'), mysql: namerFor('mysql') }

/** `select "a"."id", "b"."id", count(*) from …` gives `select "a"."id", "b"."id" as pwc1, count(*) as pwc2 from …`. */
export const withNamedColumns = (text: string, lexing: Lexing): Named => NAMERS[lexing](text)

const castsIn = memoizeByText(500, (text) => {
  const tokens = tokenize(text)
  const lists = tokens.flatMap((token, i) => (is(token, 'select') ? [selectList(tokens.slice(i))] : []))
  return lists.flatMap((entries) =>
    entries.flatMap(([word, brackets], index) => {
      const column = brackets?.inside?.slice(0, -2)
      if (!word || !brackets || !is(word, 'cast') || !column || !pathOf(column)) return []
      return [{ index, start: word.start, end: brackets.end, column: text.slice(column[0]?.start, column.at(-1)?.end) }]
    }),
  )
})

/** `select cast("plays" as text) from …` gives `select "plays" from …`, so that 9 sorts before 10. Only these columns change. */
export const withoutCasts = (text: string, indexes: readonly number[]): string =>
  (indexes.length > 0 ? castsIn(text) : [])
    .filter(({ index }) => indexes.includes(index))
    .reduceRight((sql, { start, end, column }) => sql.slice(0, start) + column + sql.slice(end), text)
