// Reads the raw SQL of a select list, as far as is safe.
import type { Knex } from 'knex'
import { type Output, rawText } from './builder.js'

const TOKEN = /'(?:[^'\\]|\\.)*'|"[^"]*"|`[^`]*`|\(\s*select\b|[(),]|[^'"`(),]+|[\s\S]/gi
const COLUMN = /^((?:\w+\.)*(?:[a-z_]\w*|\*))(?:\s+as\s+(\w+))?$/i

/** The text of raw SQL with its identifiers filled in; nothing for anything else. */
export function compiledText(expression: unknown): string | undefined {
  if (rawText(expression) === undefined) return undefined
  try {
    return (expression as Knex.Raw).toSQL().sql
  } catch {
    // The statement will fail in the same way, and be explained then.
    return ''
  }
}

/** Raw SQL with each subquery replaced by §. */
export function outline(expression: unknown): string | undefined {
  const whole = compiledText(expression)
  if (whole === undefined) return undefined
  let [text, depth] = ['', 0]
  for (const [token] of whole.matchAll(TOKEN)) {
    if (depth > 0) depth += token[0] === '(' ? 1 : token === ')' ? -1 : 0
    else if (token[0] === '(' && token.length > 1) [text, depth] = [`${text}§`, 1]
    else text += token
  }
  return text
}

/** A column of a result, with its SQL if that is raw. */
export type ResultColumn = Pick<Output, 'name' | 'source'> & { readonly text?: string }

/** The name and source of each result column, with raw entries split at their commas. */
export function resultColumns(outputs: readonly Output[]): ResultColumn[] {
  return outputs.flatMap((output): ResultColumn[] => {
    const text = outline(output.expression)
    if (text === undefined || output.name !== undefined) return [{ ...output, text }]
    const parts = ['']
    let depth = 0
    for (const [token] of text.matchAll(TOKEN)) {
      depth += token === '(' ? 1 : token === ')' ? -1 : 0
      if (token === ',' && depth === 0) parts.push('')
      else parts[parts.length - 1] += token
    }
    return parts.map((part) => {
      const plain = part.replace(/["`]/g, '').trim()
      const [, source, alias] = COLUMN.exec(plain) ?? []
      return source
        ? { name: alias ?? source.split('.').at(-1), source }
        : { name: /\sas\s+(\w+)$/i.exec(plain)?.[1], text: part }
    })
  })
}

/** Tells whether two names, each perhaps dotted, mean the same to the database after the app's name mapper. */
export function sameName(base: Knex.QueryBuilder): (a: string | undefined, b: string) => boolean {
  const spelt = (name: string) =>
    name
      .split('.')
      .map((part) => base.client.wrapIdentifier(part, base.queryContext()))
      .join()
      .toLowerCase()
  return (a, b) => a !== undefined && (a === b || spelt(a) === spelt(b))
}
