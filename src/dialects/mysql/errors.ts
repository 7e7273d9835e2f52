import { mariadb } from '../mariadb/index.js'
import type { Errors } from '../sessions.js'

const shared = mariadb.errors

export const errors: Errors = {
  ...shared,
  rejects(error, text) {
    // MySQL quotes at most 128 characters of a text that is no time.
    const quoted = /^Incorrect (?:DATE|DATETIME|TIMESTAMP|TIME) value: '(.*)'$/s.exec(error.message)?.[1]
    if (quoted !== undefined) return quoted === text || (quoted.length >= 32 && text.startsWith(quoted))
    // Version 9 says so of a character that a latin1 or utf8mb3 column cannot hold.
    if (/^Cannot convert string .* from utf8mb4 to/s.test(error.message)) return /\P{ASCII}/u.test(text)
    return Boolean(shared.rejects?.(error, text))
  },
  // A regular expression has a time limit of its own.
  timedOut: (error) =>
    /Timeout exceeded in regular expression/.test(error.message) || Boolean(shared.timedOut?.(error)),
}
