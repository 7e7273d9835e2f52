import { raw, sql } from '../../sql-text/tag.js'
import type { Dialect } from '../dialect.js'
import { inList, orderNullsByCase, standardPlans, standardSyntax } from '../standard.js'
import { aggregations } from './aggregations.js'
import { columns } from './columns.js'
import { documents } from './documents.js'
import { keyset } from './keyset.js'
import { fullText, prefixes } from './search.js'
import { text } from './text.js'
import { values } from './values.js'

export const mariadb: Dialect = {
  name: 'MariaDB',
  syntax: {
    ...standardSyntax,
    lexing: 'mysql',
    quote: (name) => `\`${name.replaceAll('`', '``')}\``,
    // The drivers write values into the SQL themselves.
    maxParameters: Number.POSITIVE_INFINITY,
    orderNulls: orderNullsByCase,
  },
  plans: {
    ...standardPlans,
    joinsKeys: true,
    seeks: 'or',
    fence: raw(' limit 18446744073709551615'),
    sameKey: (a, b) => sql`${a} <=> ${b}`,
    subqueries: 'run for every row',
    explain: {
      prefix: 'explain',
      rows(steps) {
        const joined = steps.filter((step) => Number(step.id) === 1)
        return joined.reduce(
          (rows, step) => (rows * Number(step.rows ?? Number.NaN) * Number(step.filtered ?? 100)) / 100,
          1,
        )
      },
    },
    shortRange: {
      prefix: 'explain format=traditional',
      isIn: ({ type, rows }) => type === 'range' && Number(rows) <= 100,
    },
    // Given a bare IS NULL, MariaDB reads and sorts all the NULLs. The second test matches nothing, but makes it a range.
    seekNull: (column) => sql`(${column} is null or ${column} < null)`,
  },
  values,
  text,
  keyset,
  columns,
  documents,
  prefixes,
  fullText,
  aggregations,
  joinKeys: {
    // CONCAT gives text for a number or a time, and keeps bytes as bytes.
    select: (column) => sql`concat(${column})`,
    among: inList,
  },
  sessions: {
    embedded: false,
    streams: 'wire',
    snapshot: {
      begin: ['set transaction isolation level repeatable read', 'start transaction'],
      end: 'commit',
      // The server refuses the first statement inside a transaction, so the second, which would commit it, is not sent.
      sparesOpenTransaction: true,
    },
  },
  errors: {
    missingColumn: /Unknown column '(.+?)'/,
    duplicateColumn: /Duplicate column name '(.+)'/,
    patternTooLong: /regular expression is too large|Thread stack overrun/,
    // A latin1 or utf8mb3 column cannot be compared with a character that it cannot hold.
    rejects: ({ message }, text) =>
      /Illegal mix of collations|Conversion from collation/.test(message) && /\P{ASCII}/u.test(text),
    timedOut: ({ message }) => /max_statement_time|maximum statement execution time/.test(message),
  },
}
