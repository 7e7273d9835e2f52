const SHOWN = 60
const LISTED = 30

/** A value as a message quotes it: like JSON, but short however large or deep it is. */
export function show(value: unknown): string {
  const text = sketch(value, 3)
  return text.length > SHOWN ? `${text.slice(0, SHOWN).toWellFormed()}…` : text
}

function sketch(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, SHOWN))
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null || value instanceof Date) return String(value)
  if (depth === 0) return '…'
  if (Array.isArray(value)) return `[${value.slice(0, SHOWN / 2).map((item) => sketch(item, depth - 1))}]`
  const keys = Object.keys(value).slice(0, SHOWN / 4)
  return `{${keys.map((key) => `${sketch(key, 0)}:${sketch(Reflect.get(value, key), depth - 1)}`)}}`
}

/** Ends a message with the nearest allowed name, if one is near, and then all of them. */
export function choices(given: string, allowed: readonly string[]): string {
  if (allowed.length === 0) return 'None are allowed here.'
  const more = allowed.length > LISTED ? ` and ${allowed.length - LISTED} more` : ''
  return `${suggestion(given, allowed)}Allowed: ${allowed.slice(0, LISTED).join(', ')}${more}.`
}

/** `Did you mean "name"? `, or an empty string when no name is near. */
function suggestion(given: string, names: readonly string[]): string {
  if (given.length > SHOWN) return ''
  let nearest: string | undefined
  let least = Math.max(2, given.length / 3) + 0.5
  for (const name of names) {
    const edits = distance(given.toLowerCase(), name.toLowerCase())
    if (edits < least && edits < name.length) [nearest, least] = [name, edits]
  }
  return nearest === undefined ? '' : `Did you mean "${nearest}"? `
}

function distance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, j) => j)
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1]
    for (let j = 0; j < to.length; j++) {
      const swap = (above[j] ?? 0) + (from[i] === to[j] ? 0 : 1)
      row.push(Math.min(swap, (above[j + 1] ?? 0) + 1, (row[j] ?? 0) + 1))
    }
    above = row
  }
  return above[to.length] ?? 0
}

/** An app's own message, with one full stop at its end. */
export const sentence = (message = ''): string => (/[.!?]$/.test(message) ? message : `${message}.`)
