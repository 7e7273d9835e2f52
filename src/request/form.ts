import { isUtf8 } from 'node:buffer'
import { show } from '../util/wording.js'
import { countMatches, MOST_PARTS, tooManyParts } from './parts.js'

/** Names and values, in the order sent. */
export type Entries = Iterable<readonly [name: string, value: unknown]>

/** A value whose percent-escapes are not text. It is an error only if its param is read. */
export class Undecodable {
  readonly sent: string

  constructor(sent: string) {
    this.sent = sent
  }
}

/** Writes bytes above ASCII, which Node hands over as Latin-1 characters, as the escapes they should have been. */
export const escapeRawBytes = (url: string): string =>
  url.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`)

const [PLUS, SPACE, PERCENT] = Buffer.from('+ %')
const HEX_DIGITS = Array.from({ length: 256 }, (_, byte) => Number.parseInt(String.fromCharCode(byte), 16))

/**
 * The bytes that `+` and %-escapes stand for. A `%` that starts no escape is kept.
 * It works on bytes because V8's `replace` chains a heap object for each match: 32 MB for a megabyte of `+`.
 */
function unescapeBytes(text: string): Buffer {
  const bytes = Buffer.from(text)
  const digitAt = (i: number) => HEX_DIGITS[bytes[i] ?? 0] as number
  let length = 0
  for (let i = 0; i < bytes.length; i++) {
    const escaped = bytes[i] === PERCENT ? 16 * digitAt(i + 1) + digitAt(i + 2) : Number.NaN
    if (Number.isNaN(escaped)) {
      bytes[length++] = (bytes[i] === PLUS ? SPACE : bytes[i]) as number
    } else {
      bytes[length++] = escaped
      i += 2
    }
  }
  return bytes.subarray(0, length)
}

/** Decodes once. Unlike `URLSearchParams`, it does not turn bad bytes into U+FFFD, which would match the wrong rows. */
export function decodeComponent(sent: string): string | Undecodable {
  if (!/[+%]/.test(sent)) return sent
  const bytes = unescapeBytes(sent)
  return isUtf8(bytes) && sent.isWellFormed() ? bytes.toString() : new Undecodable(sent)
}

const ASCII_RUN = /[ -~]+/g

/** Returns a `decodeComponent` for a charset other than UTF-8. Characters beyond ASCII are taken as decoded already. */
function decoderFor(charset: string): typeof decodeComponent {
  let decoder: InstanceType<typeof TextDecoder>
  try {
    decoder = new TextDecoder(charset)
  } catch {
    return (sent) => (/%[0-9a-f]{2}/i.test(sent) ? new Undecodable(sent) : decodeComponent(sent))
  }
  const decodeRun = (ascii: string) => decoder.decode(unescapeBytes(ascii))
  return (sent) => {
    if (!/[+%]/.test(sent)) return sent
    const text = sent.replace(ASCII_RUN, decodeRun)
    return text.includes('\ufffd') ? new Undecodable(sent) : text
  }
}

/** Reads a query string or a form body. */
export function parseForm(text: string, charset?: string): [string, string | Undecodable][] {
  const entries: [string, string | Undecodable][] = []
  if (charset && countMatches(text, ASCII_RUN, MOST_PARTS) > MOST_PARTS)
    throw tooManyParts('body', `unescaped characters for a form in ${show(charset)}`, MOST_PARTS)
  const decode = charset ? decoderFor(charset) : decodeComponent
  for (const pair of text.split('&')) {
    const at = pair.indexOf('=')
    const name = decode(at < 0 ? pair : pair.slice(0, at))
    if (pair && typeof name === 'string') entries.push([name, at < 0 ? '' : decode(pair.slice(at + 1))])
  }
  return entries
}
