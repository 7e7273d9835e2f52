import { fullTextBy } from '../mariadb/search.js'
import { rangesOf } from '../mariadb/word-column.js'

export const fullText = fullTextBy(
  {
    // A call of REGEXP_REPLACE fails once it has used up `regexp_time_limit`, and would fail the write with it.
    mostBytes: 65_535,
    subject: (text) => text,
    anyOf: (codes) => `[${rangesOf(codes, (code) => `\\\\x{${code.toString(16)}}`)}]`,
    firstGroup: '$1',
  },
  { on: 'visible', off: 'invisible' },
)
