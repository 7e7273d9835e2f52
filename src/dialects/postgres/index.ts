import { raw, sql } from '../../sql-text/tag.js'
import type { Dialect } from '../dialect.js'
import { fitsInt64, standardPlans, standardSyntax } from '../standard.js'
import { aggregations } from './aggregations.js'
import { columns } from './columns.js'
import { documents } from './documents.js'
import { fullText, prefixes } from './search.js'
import { text } from './text.js'
import { asText, values } from './values.js'

export const postgres: Dialect = {
  name: 'PostgreSQL',
  syntax: {
    ...standardSyntax,
    lexing: 'postgres',
    nullsAreLargest: true,
    liftsLocks: true,
    numbersParameters: true,
    maxParameters: 65_535,
  },
  plans: {
    ...standardPlans,
    seeks: 'row',
    fence: raw(' offset 0'),
    selectsBeforeSorting: true,
    liftsCtes: true,
    amongFew: (column, subquery) => sql`${column} = any(array(${subquery}))`,
    explain: {
      prefix: 'explain (format json)',
      rows([row]) {
        const plan = row?.['QUERY PLAN']
        // An app may have told its driver to leave JSON as text.
        return (typeof plan === 'string' ? JSON.parse(plan) : plan)?.[0]?.Plan?.['Plan Rows']
      },
    },
  },
  values,
  text,
  keyset: {
    selectSortValue: (column) => [asText(column)],
    // Left untyped, so that the column's own type reads its own text.
    bindSortValue: (stored) => sql`${String(stored)}`,
  },
  columns,
  documents,
  prefixes,
  fullText,
  aggregations,
  joinKeys: {
    select: asText,
    among(column, values, type) {
      if (type !== 'integer' && type !== 'bigint') return sql`${column} = any(${values})`
      // Left untyped, a value beyond the column's range would be an error.
      return sql`${column} = any(cast(${values} as ${raw(values.every((value) => fitsInt64(String(value))) ? 'bigint' : 'numeric')}[]))`
    },
  },
  sessions: {
    embedded: false,
    streams: 'cursor',
    cancelFailsTransaction: true,
    snapshot: { begin: ['begin isolation level repeatable read'], end: 'commit', sparesOpenTransaction: false },
  },
  errors: {
    missingColumn: /column "?([^"]+?)"? does not exist/,
    duplicateColumn: /column reference "(.+)" is ambiguous/,
    mixedTypes: /operator does not exist: (.+ = .+)/,
    patternTooLong: /regular expression is too complex/,
    duplicateIn({ fields = [] }) {
      const names = fields.map((field) => (field as { name: string }).name)
      return names.find((name, i) => names.indexOf(name) !== i)
    },
    rejects: ({ code, message }, text) => code.startsWith('22') && message.includes(`"${text}"`),
    lackedCharacter({ code, message }) {
      const bytes = code === '22P05' ? message.match(/0x[\da-f]{2}/g) : undefined
      return bytes ? new TextDecoder().decode(Uint8Array.from(bytes, Number)) : undefined
    },
    timedOut: ({ code }) => code === '57014',
  },
}
