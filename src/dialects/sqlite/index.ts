import { raw, sql } from '../../sql-text/tag.js'
import type { Dialect } from '../dialect.js'
import { fitsInt64, inList, standardPlans, standardSyntax } from '../standard.js'
import { aggregations } from './aggregations.js'
import { documents } from './documents.js'
import { keyset } from './keyset.js'
import { fullText, prefixes } from './search.js'
import { text } from './text.js'
import { isLongInteger, selectExact, values } from './values.js'

export const sqlite: Dialect = {
  name: 'SQLite',
  syntax: {
    ...standardSyntax,
    // Knex's quotes, since a full-text index's name digests quoted names. A misspelt "name" may also pass for a string.
    quote: (name) => `\`${name.replaceAll('`', '``')}\``,
    maxParameters: 32_766,
    // With the offset bound, every page is one prepared statement. A bound limit would be prepared again each time.
    slice: (limit, offset) => (offset ? sql`limit ${raw(limit)} offset ${offset}` : raw(`limit ${limit}`)),
  },
  plans: {
    ...standardPlans,
    // It narrows a row value on the first column alone when the next is the rowid.
    seeks: 'apart',
    fence: raw(' limit -1 offset 0'),
    mergesUnions: true,
    correlates: false,
    subqueries: 'dropped',
    shortRange: {
      prefix: 'explain query plan',
      isIn: ({ detail }, column) => /^SEARCH .* INDEX .*[( ](\w+)>\?\)$/.exec(String(detail))?.[1] === column,
    },
  },
  values,
  text,
  keyset,
  documents,
  prefixes,
  fullText,
  aggregations,
  joinKeys: {
    select: selectExact,
    among(column, values, type) {
      if (values.some((value) => value instanceof Uint8Array)) return inList(column, values)
      const isNumber = (value: unknown) =>
        type === 'bigint' ? fitsInt64(String(value)) : type !== 'string' && isLongInteger(value)
      const json = values.map((value) => (isNumber(value) ? value : JSON.stringify(value)))
      return sql`${column} in (select +value from json_each(${`[${json}]`}))`
    },
  },
  sessions: {
    embedded: true,
    streams: 'copy',
    // A savepoint nests inside an open transaction.
    snapshot: { begin: ['savepoint pw'], end: 'release pw', sparesOpenTransaction: true },
  },
  errors: {
    missingColumn: /no such column: (.+)/,
    patternTooLong: /LIKE or GLOB pattern too complex/,
    // A subquery's second `id` comes out as `id:1`.
    duplicateIn({ rows: [row = {}] }) {
      const names = Object.keys(row)
      return names.map((name) => /^(.+):\d+$/.exec(name)?.[1]).find((name) => name && names.includes(name))
    },
  },
}
