import { RequestError } from '../core/errors.js'
import { groupBy, isRecord } from '../util/values.js'
import { show } from '../util/wording.js'
import { type Entries, parseForm } from './form.js'
import { jsonAdvice } from './json.js'
import { countMatches, exceedsContainers, MOST_PARTS, tooManyParts } from './parts.js'

/** A POST body's params. */
export interface Body {
  readonly format: 'json' | 'form'
  readonly entries: Entries
}

export const FORM_TYPE = 'application/x-www-form-urlencoded'

const LOOKS_LIKE_JSON = /^['"“‘]?\s*[{[]/

export const invalidBody = (message: string): RequestError => new RequestError('invalid_body', 'body', message)

export const mediaType = (contentType = ''): string => contentType.split(';')[0]?.trim().toLowerCase() ?? ''

const isJsonType = (type: string) => /[/+]json$/.test(type)

/** How many params, and how many lists and objects, a body of this length may hold. */
const partsFor = (length: number) => MOST_PARTS * (Math.ceil(length / 2 ** 20) || 1)

/** A name costs more than a value, as it takes an entry in several tables and trees. */
function checkNames(count: number, length: number): void {
  const most = partsFor(length) / 2
  if (count > most) throw tooManyParts('body', 'names of params', most)
}

/** Whether a body of this content type may hold params. `fetch` labels any string as plain text. */
export function isReadable(contentType: string | undefined): boolean {
  const type = mediaType(contentType)
  return isJsonType(type) || type === FORM_TYPE || type === 'text/plain' || type === ''
}

/** Reads JSON or a form. The text decides which, as DataTables labels JSON as a form. */
export function parseBody(content: Uint8Array | string, contentType = ''): Body {
  const declared = /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1]?.toLowerCase()
  if (content.length > 0 && !isReadable(contentType)) {
    throw invalidBody(`The body is ${show(mediaType(contentType))}. Send application/json or ${FORM_TYPE}.`)
  }
  const text = (typeof content === 'string' ? content : decode(content, declared)).trim()
  if (text && (isJsonType(mediaType(contentType)) || LOOKS_LIKE_JSON.test(text))) return fromJson(text)
  if (text && !text.includes('=')) throw invalidBody(`The body, ${show(text)}, is neither JSON nor a form.`)
  const most = partsFor(text.length)
  if (countMatches(text, /&/g, most) >= most) throw tooManyParts('body', 'params', most)
  const entries = parseForm(text, declared?.startsWith('utf') ? undefined : declared)
  checkNames(new Set(entries.map(([name]) => name)).size, text.length)
  return { format: 'form', entries }
}

/** Takes over what the app's own body parser made. */
export function adoptBody(parsed: unknown, contentType: string | undefined, length: number): Body {
  if (typeof parsed === 'string' || parsed instanceof Uint8Array) return parseBody(parsed, contentType)
  const body = fromValue(parsed, length)
  const [name = ''] = Object.keys(parsed as object)
  if (mediaType(contentType) !== FORM_TYPE || !LOOKS_LIKE_JSON.test(name)) return body
  // A form parser has turned each + into a space and decoded each %. The JSON is whole only if it had neither.
  const text = Array.from(body.entries, ([key, value]) => (value === '' ? key : `${key}=${show(value)}`)).join('&')
  if (text === name && !text.includes(' ') && Buffer.byteLength(text) === length) return fromJson(text)
  throw invalidBody(
    'The body is JSON but is labelled as a form, and a form parser has changed it. Send it as application/json.',
  )
}

function fromJson(text: string): Body {
  const most = partsFor(text.length)
  if (exceedsContainers(text, most)) throw tooManyParts('body', 'lists and objects', most)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    throw invalidBody(`The body, ${show(text)}, is not valid JSON. ${jsonAdvice(text, error)}`)
  }
  return fromValue(value, text.length)
}

function fromValue(value: unknown, length: number): Body {
  if (!isRecord(value))
    throw invalidBody(`The body is ${show(value)}. Send an object of params, such as {"size": 10, "filters": […]}.`)
  checkNames(Object.keys(value).length, length)
  return { format: 'json', entries: Object.entries(value) }
}

function decode(bytes: Uint8Array, declared = 'utf-8'): string {
  const charset = markedCharset(bytes) ?? declared
  let text: string
  try {
    text = new TextDecoder(charset, { fatal: true }).decode(bytes)
  } catch {
    throw invalidBody(`The body cannot be read as ${show(charset)}. Send UTF-8, or name its charset in Content-Type.`)
  }
  if (text.includes('\0')) throw invalidBody('The body holds NUL bytes. Send text in UTF-8 or UTF-16.')
  return text
}

/** What a byte-order mark says, or the zero byte that UTF-16 gives an opening ASCII character. */
function markedCharset([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : undefined
}

/** A body as an object, as handlers expect to find it on the request. */
export function bodyValue({ format, entries }: Body): Record<string, unknown> {
  if (format === 'json') return Object.fromEntries(entries)
  const repeats = groupBy(
    entries,
    ([name]) => name,
    ([, value]) => value,
  )
  repeats.delete('__proto__')
  return Object.fromEntries(Array.from(repeats, ([name, values]) => [name, values.length > 1 ? values : values[0]]))
}
