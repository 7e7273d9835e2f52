// The `sql` tag that an app writes a named filter with. Unlike the engine's own tag, it checks its text and its values.
import type { Dialect } from '../../dialects/dialect.js'
import { DIALECTS } from '../../dialects/index.js'
import { escapeMarks } from '../../sql-text/placeholders.js'
import { join, raw, Sql, sql } from '../../sql-text/tag.js'
import { isComment, replaceLexemes } from '../../sql-text/tokens.js'
import { show } from '../../util/wording.js'

/** Words an error, given what the app's function did wrong. */
type Fail = (problem: string) => Error

/** Stands for a template's value while its text is scanned. No database takes this character in SQL. */
const HOLE = '\0'
const HOLES = /\0(\d+)\0/g
const LIST_OPENS = /\b(not\s+)?in\s*\(\s*$/i

const MYSQL_ESCAPES: Readonly<Record<string, string>> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' }

/** The text that a MySQL string stands for: `'it\'s'` gives `it's`. */
function mysqlText(literal: string): string {
  const quote = literal.charAt(0)
  return literal
    .slice(1, -1)
    .replace(new RegExp(`\\\\(.)|${quote}${quote}`, 'gs'), (written, letter = quote) =>
      letter === '%' || letter === '_' ? written : (MYSQL_ESCAPES[letter] ?? letter),
    )
}

/** A value as `?`, a list as `?, ?, ?`, and a piece as it is. */
function bind(value: unknown, dialect: Dialect, fail: Fail): Sql {
  if (value instanceof Sql) return value
  if (Array.isArray(value)) return join(value.map((one) => bind(one, dialect, fail)))
  // Drivers disagree on how to bind a boolean, and SQLite's take no Date. Knex gives them its milliseconds.
  if (typeof value === 'boolean') return raw(dialect.syntax.lexing === 'postgres' ? String(value) : Number(value))
  if (value instanceof Date) return sql`${dialect === DIALECTS.sqlite ? value.getTime() : value}`
  const isScalar = value === null || typeof value === 'string' || typeof value === 'bigint' || Number.isFinite(value)
  // MySQL's drivers would write an object's keys as column names.
  if (isScalar || value instanceof Uint8Array) return sql`${value}`
  throw fail(`cannot bind ${show(value)}. Give it text, a number, a boolean, a Date, bytes, null, or a list of those.`)
}

/**
 * Ends `x in (` for an empty list: `x in (select … where 1 = 0`. PostgreSQL would take that subquery's column for text,
 * so there it gives `x = any('{}'`.
 */
function withEmptyList(before: string, { syntax }: Dialect): string {
  return before.replace(LIST_OPENS, (opening, not) =>
    syntax.lexing === 'postgres'
      ? `${not ? '<> all' : '= any'}('{}'`
      : `${opening}select null from (select 1 as pw0) pw where 1 = 0`,
  )
}

/** The app's text without its comments, and with no `?` that a driver could take for a placeholder. It may add to `values`. */
function checked(text: string, values: unknown[], { syntax }: Dialect, fail: Fail): string {
  let depth = 0
  const safe = replaceLexemes(text, syntax.lexing, (lexeme) => {
    if (isComment(lexeme, syntax.lexing)) return ' '
    if (lexeme === '(') depth++
    if (lexeme === ')' && --depth < 0) throw fail('closes a bracket that it did not open.')
    if (/^['"`;]$/.test(lexeme)) throw fail(`has a stray ${lexeme} in its text.`)
    if (lexeme.length > 1 && lexeme.includes(HOLE))
      throw fail('has a value between quotes. Leave them out, and put any % in the value itself.')
    if (syntax.numbersParameters ? /^\$\d+$/.test(lexeme) : lexeme === '?')
      throw fail(`has the placeholder ${lexeme}. Put the value itself in the template.`)
    // Knex drops a backslash before a `?`. PostgreSQL joins two strings that a line break parts.
    if (syntax.lexing === 'postgres' && lexeme[0] === "'") return escapeMarks(lexeme.replaceAll('\\?', "\\'\n'?"))
    if (syntax.numbersParameters) return escapeMarks(lexeme)
    // Some of MySQL's drivers fill in a `?` even within a string.
    if (syntax.lexing === 'mysql' && /^['"].*\?/s.test(lexeme))
      return `${HOLE}${values.push(mysqlText(lexeme)) - 1}${HOLE}`
    return lexeme
  })
  if (depth > 0) throw fail('leaves a bracket open.')
  return safe
}

/** Makes the tag for one database: sql`id in (${[1, 2]}) -- why?` gives `id in (?, ?)`. */
export function appTag(dialect: Dialect, fail: Fail) {
  return (strings: TemplateStringsArray, ...given: unknown[]): Sql => {
    if (!Array.isArray(strings) || !('raw' in strings)) throw fail('must use its tag on a template: sql`…`.')
    if (strings.some((text) => text === undefined || text.includes(HOLE)))
      throw fail('has an escape that SQL text cannot hold. Write a backslash as two.')
    const values = [...given]
    const template = strings.reduce((text, next, i) => `${text}${HOLE}${i - 1}${HOLE}${next}`)
    const parts = checked(template, values, dialect, fail).split(HOLES)
    const pieces = parts.map((part, i) => {
      if (i % 2) return bind(values[Number(part)], dialect, fail)
      const next = values[Number(parts[i + 1])]
      const isEmptyList = Array.isArray(next) && next.length === 0 && /^\s*\)/.test(parts[i + 2] ?? '')
      return raw(isEmptyList ? withEmptyList(part, dialect) : part)
    })
    return join(pieces, '')
  }
}
