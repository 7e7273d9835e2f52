// Cache keys digest SQL. A key that changes here makes every entry that a release has stored a miss.
import { expect, test } from 'vitest'
import { BASES, REQUESTS, sample } from '../support/statement-sample.js'

const CASES = [
  ...Object.keys(REQUESTS).map((request) => ['table', request]),
  ...Object.keys(BASES)
    .slice(1)
    .flatMap((base) => ['second page', 'deep page'].map((request) => [base, request])),
]

test.each([
  ['postgres', 'pg'],
  ['mariadb', 'mysql2'],
  ['mysql', 'mysql2', '8.4.2'],
  ['sqlite', 'better-sqlite3'],
  ['mssql', 'mssql'],
  ['cockroach', 'cockroachdb'],
])('%s gets the recorded statements and cache keys', async (dialect, client, version) => {
  const sections = []
  for (const [base, request] of CASES)
    sections.push(
      [`-- ${base}: ${request}`, ...(await sample({ client, version }, BASES[base], REQUESTS[request])), ''].join('\n'),
    )
  await expect(sections.join('\n')).toMatchFileSnapshot(`statements/${dialect}.sql`)
})
