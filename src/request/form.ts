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

/** Decodes once. Unlike `URLSearchParams`, it does not turn bad bytes into U+FFFD, which would match the wrong rows. */
export function decodeComponent(sent: string, charset = 'utf-8'): string | Undecodable {
  const spaced = sent.replaceAll('+', ' ')
  if (!spaced.includes('%')) return spaced
  const decode = (escapes: string) =>
    charset === 'utf-8'
      ? decodeURIComponent(escapes)
      : new TextDecoder(charset, { fatal: true }).decode(Buffer.from(escapes.replaceAll('%', ''), 'hex'))
  try {
    return spaced.replace(/(?:%[0-9a-f]{2})+/gi, decode)
  } catch {
    return new Undecodable(sent)
  }
}

/** Reads a query string or a form body. */
export function parseForm(text: string, charset?: string): [string, string | Undecodable][] {
  const entries: [string, string | Undecodable][] = []
  for (const pair of text.split('&')) {
    const at = pair.indexOf('=')
    const name = decodeComponent(at < 0 ? pair : pair.slice(0, at), charset)
    if (pair && typeof name === 'string')
      entries.push([name, at < 0 ? '' : decodeComponent(pair.slice(at + 1), charset)])
  }
  return entries
}
