// Writes values as JavaScript, such that no name from a database can become code.
import { isRecord } from '../util/values.js'

/** The characters that JSON leaves bare, though they end a comment's line or reorder the text on the screen. */
const UNSEEN = /[\u0085\u2028-\u202e\u2066-\u2069]/g

const unicodeEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** A piece of source that `literal` writes as it is. */
export class Code {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** A value as one line of JavaScript, which may also stand in a `//` comment. */
export function literal(value: unknown): string {
  if (value instanceof Code) return value.text
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (isRecord(value)) return `{ ${Object.entries(value).map(property).join(', ')} }`
  const json = JSON.stringify(value).replace(UNSEEN, unicodeEscape)
  return typeof value === 'string' && !value.includes("'") ? `'${json.slice(1, -1).replaceAll('\\"', '"')}'` : json
}

/** One entry of an object. `__proto__` is written as a computed key, since a plain one would set the prototype. */
export function property([name, value]: [string, unknown]): string {
  const key = name === '__proto__' ? `[${literal(name)}]` : /^[a-z_$][\w$]*$/i.test(name) ? name : literal(name)
  return `${key}: ${literal(value)}`
}
