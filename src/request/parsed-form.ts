// A form parser of the app's may have dropped params, and a dropped filter would give other rows.
import { invalidBody } from './body.js'

/** `qs` and `node:querystring` silently drop the params after this many, unless the app sets another limit. */
const PARSER_LIMIT = 1000

/** How many params a parsed form holds, however deeply they are nested. */
function countValues(parsed: unknown): number {
  let count = 0
  for (const pending = [parsed]; pending.length > 0; ) {
    const value = pending.pop()
    if (typeof value === 'object' && value !== null) for (const part of Object.values(value)) pending.push(part)
    else count++
  }
  return count
}

/**
 * Refuses a form that its parser may have cut short. Its text is not read instead, as that would undo whatever the
 * app's middleware has changed in `parsed`.
 * @param raw The form's text, if the parser has kept it. Without it, a form that just fills the limit is refused too.
 */
export function checkWholeForm(parsed: unknown, raw: unknown): void {
  if (typeof parsed !== 'object' || parsed instanceof Uint8Array) return
  const kept = countValues(parsed)
  const sent = typeof raw === 'string' || Buffer.isBuffer(raw) ? String(raw).split('&') : undefined
  const isCut = sent ? sent.length > PARSER_LIMIT && kept < sent.filter(Boolean).length : kept === PARSER_LIMIT
  if (isCut)
    throw invalidBody(
      `The form has more params than the server's form parser is sure to read. Send it as application/json.`,
    )
}
