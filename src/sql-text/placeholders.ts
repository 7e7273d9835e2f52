// The engine writes each placeholder as `?`. PostgreSQL's own are `$1`, `$2` and so on, so there a `?` that is no
// placeholder, such as jsonb's operator, is written `\?` until the statement is sent.
import { memoizeByText } from '../cache/memory.js'
import { Sql } from './tag.js'
import { flatten, type Lexing, type Token, tokenize } from './tokens.js'

/** A value that several placeholders stand for. They must stay one parameter: `x = $1 or $1 is null` fails as two. */
interface Shared {
  readonly sharedParameter: unknown
}

const isShared = (value: unknown): value is Shared =>
  typeof value === 'object' && value !== null && 'sharedParameter' in value

export const isPlaceholder = ({ kind, text, start, end }: Token): boolean =>
  kind === 'value' && text === '?' && end - start === 1

/** Text that holds no placeholder, as a database that numbers its parameters needs it written. */
export const escapeMarks = (text: string): string => text.replaceAll('?', '\\?')

/** Undoes `escapeMarks`. */
export const unescapeMarks = (text: string): string => text.replaceAll('\\?', '?')

/** A text with `?` in place of `$1` and its like, and the index of the value that each stands for. */
const renumbered = memoizeByText(500, (text) => {
  const found = flatten(tokenize(text, 'postgres')).filter(
    (token) => token.kind === 'symbol' && /^\$\d+$/.test(token.text),
  )
  const pieces = [...found, undefined].map((token, i) => escapeMarks(text.slice(found[i - 1]?.end ?? 0, token?.start)))
  return { marked: pieces.join('?'), indexes: found.map((token) => Number(token.text.slice(1)) - 1) }
})

const counterFor = (lexing: Lexing) =>
  memoizeByText(500, (text) => ({ count: flatten(tokenize(text, lexing)).filter(isPlaceholder).length }))
const COUNTERS = { standard: counterFor('standard'), postgres: counterFor('postgres'), mysql: counterFor('mysql') }

/** A statement with `$1` and its like, as the engine writes it. `fail` words the error if the values do not fit. */
export function fromNumbered(text: string, values: readonly unknown[], fail: (problem: string) => Error): Sql {
  const { marked, indexes } = renumbered(text)
  const uses = values.map(() => 0)
  for (const index of indexes) {
    if (!(index in uses)) throw fail(`has $${index + 1}, but ${values.length} values`)
    uses[index] = (uses[index] ?? 0) + 1
  }
  if (uses.includes(0)) throw fail(`has ${values.length} values, but no $${uses.indexOf(0) + 1}`)
  // A value that merely looks shared is wrapped too, so that it comes out whole.
  const bound = values.map((value, i) => (uses[i] === 1 && !isShared(value) ? value : { sharedParameter: value }))
  return new Sql(
    marked,
    indexes.map((index) => bound[index]),
  )
}

/** A statement with `?` for each value, checked. `fail` words the error if the values do not fit. */
export function fromPositional(
  text: string,
  values: readonly unknown[],
  lexing: Lexing,
  fail: (problem: string) => Error,
): Sql {
  const { count } = COUNTERS[lexing](text)
  if (count !== values.length) throw fail(`has ${count} placeholders, but ${values.length} values`)
  return new Sql(text, values)
}

/** The marks that may begin a named placeholder. To MySQL, `@name` is a variable. */
const SIGILS: Readonly<Record<Lexing, string>> = { standard: ':@$', mysql: ':', postgres: '' }

/**
 * A statement with `:name`, or with SQLite's `@name`, `$name` or `?1`, as one with `?` for each value. A key of `values`
 * may have its mark or not. Any other statement comes back unchanged. `fail` words the error if the values do not fit.
 */
export function fromNamed(text: string, values: object, lexing: Lexing, fail: (problem: string) => Error): Sql {
  const isList = Array.isArray(values)
  if (isList && (lexing !== 'standard' || !/[:@$]|\?\d/.test(text))) return new Sql(text, values)
  if (lexing === 'postgres') throw fail('takes its values as an array, for $1, $2 and so on')
  const tokens = flatten(tokenize(text, lexing))
  const found = tokens.flatMap((token, i) => {
    const { kind, start } = token
    const next = tokens[i + 1]
    const end = next?.start === token.end && /[\p{L}\d_]/u.test(text.charAt(token.end)) ? next.end : token.end
    if (isPlaceholder(token)) return { start, end: /^\d+$/.test(text.slice(token.end, end)) ? end : token.end }
    return kind === 'symbol' &&
      SIGILS[lexing].includes(text.charAt(start)) &&
      /^.[\p{L}\d_]/u.test(text.slice(start, end))
      ? { start, end }
      : []
  })
  const marks = found.map(({ start, end }) => text.slice(start, end))
  if (isList && marks.every((mark) => mark === '?')) return new Sql(text, values)
  const bindings = marks.map((mark) => {
    if (mark === '?') throw fail('has a bare ?, but its other placeholders or its values have names or numbers')
    const keys = isList ? [/^[?$]\d+$/.test(mark) ? String(Number(mark.slice(1)) - 1) : ''] : [mark.slice(1), mark]
    const key = keys.find((one) => Object.hasOwn(values, one))
    if (key === undefined) throw fail(`has ${mark}, but no value for it`)
    return Reflect.get(values, key)
  })
  const pieces = [...found, undefined].map((mark, i) => text.slice(found[i - 1]?.end ?? 0, mark?.start))
  return new Sql(pieces.join('?'), bindings)
}

/** A statement as PostgreSQL takes it. */
export function toNumbered({ text, bindings }: Sql): Sql {
  const values: unknown[] = []
  const numbers = new Map<Shared, number>()
  let next = 0
  const numbered = text.replace(/\\?\?/g, (mark) => {
    if (mark !== '?') return '?'
    const value = bindings[next++]
    if (!isShared(value)) return `$${values.push(value)}`
    if (!numbers.has(value)) numbers.set(value, values.push(value.sharedParameter))
    return `$${numbers.get(value)}`
  })
  return new Sql(numbered, values)
}

/** A statement for a library that numbers its placeholders itself, and so cannot keep two as one parameter. */
export const withPlainValues = (statement: Sql): Sql =>
  statement.bindings.some(isShared)
    ? new Sql(
        statement.text,
        statement.bindings.map((value) => (isShared(value) ? value.sharedParameter : value)),
      )
    : statement
