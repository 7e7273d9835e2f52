import type { Dialect } from '../dialect.js'
import { raw, sql } from '../sql.js'
import { fitsInt64, standardPlans, standardSyntax } from '../standard.js'
import { columns } from './columns.js'
import { documents } from './documents.js'
import { figures } from './figures.js'
import { fullText, prefixes } from './search.js'
import { text } from './text.js'
import { asText, values } from './values.js'

export const postgres: Dialect = {
  syntax: {
    ...standardSyntax,
    nullsAreLargest: true,
    liftsLocks: true,
    maxParameters: 65_535,
  },
  plans: {
    ...standardPlans,
    seeks: 'row',
    fence: raw(' offset 0'),
    selectsBeforeSorting: true,
    amongFew: (column, subquery) => sql`${column} = any(array(${subquery}))`,
    explain: {
      prefix: 'explain (format json)',
      rows(response) {
        const plan = (response as { rows: Record<string, unknown>[] }).rows[0]?.['QUERY PLAN']
        // An app may have told its driver to leave JSON as text.
        return (typeof plan === 'string' ? JSON.parse(plan) : plan)?.[0]?.Plan?.['Plan Rows']
      },
    },
  },
  values,
  text,
  marks: {
    selectMark: (column) => [asText(column)],
    // Left untyped, so that the column's own type reads its own text.
    bindMark: (stored) => sql`${String(stored)}`,
  },
  columns,
  documents,
  prefixes,
  fullText,
  figures,
  links: {
    selectLink: asText,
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
    duplicateIn(response) {
      const names = (response as { fields?: { name: string }[] }).fields?.map((field) => field.name)
      return names?.find((name, i) => names.indexOf(name) !== i)
    },
    rejects: ({ code, message }, text) => code.startsWith('22') && message.includes(`"${text}"`),
    timedOut: ({ code }) => code === '57014',
  },
}
