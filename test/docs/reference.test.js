// The manual's tables and lists, held against the code.
import { readdirSync, readFileSync } from 'node:fs'
import { defineList, fromArray, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { LEVELS } from '../../src/advisor/findings.ts'
import { REQUEST_ERROR_CODES } from '../../src/core/errors.ts'
import { codecs } from '../../src/fields/index.ts'
import { OPERATORS } from '../../src/filters/operators.ts'
import { DEFAULT_LIMITS } from '../../src/list/schema.ts'
import { createTable, onEachDatabase } from '../support/databases.js'
import { textIndexFor } from '../support/text-index.js'

/** The cells of every table row on a page. */
const rowsOf = (page) =>
  Array.from(readFileSync(page, 'utf8').matchAll(/^\|(.+)\|$/gm), ([, row]) =>
    row.split('|').map((cell) => cell.trim()),
  )

/** What a page's entries name, in a row's first cell or before a list item's colon: `like` for `like.smart`. */
function namesIn(page) {
  const items = Array.from(readFileSync(page, 'utf8').matchAll(/^- ((?:`[^`]+`(?:, )?)+):/gm), ([, names]) => names)
  const entries = [...rowsOf(page).map(([first]) => first), ...items]
  return entries.flatMap((entry) => Array.from(entry.matchAll(/`([^`.(]+)[^`]*`/g), ([, name]) => name))
}

/** The public members of the named interfaces in a source file. */
const membersOf = (file, ...interfaces) =>
  interfaces.flatMap((name) => {
    const [body] = new RegExp(`^export interface ${name}\\b[\\s\\S]+?^}`, 'm').exec(readFileSync(file, 'utf8'))
    return Array.from(body.matchAll(/(?<!@internal.*\n)^ {2}(?:readonly )?(\w+)\??[:(]/gm), ([, member]) => member)
  })

test.each([
  [
    'option of a list',
    'docs/lists.md',
    membersOf('src/core/options.ts', 'Settings', 'Declarations', 'AggregationOptions'),
  ],
  ['option of a field', 'docs/lists.md', membersOf('src/core/field.ts', 'FieldOptions')],
  ['option of the cache', 'docs/cache.md', membersOf('src/core/cache.ts', 'CountCacheOptions', 'CacheOptions')],
  ['option of full-text search', 'docs/search.md', membersOf('src/core/options.ts', 'FullTextOptions')],

  ['field type', 'docs/field-types.md', Object.keys(codecs)],
  ['operator', 'docs/requests.md', OPERATORS],
  ['limit', 'docs/errors.md', Object.keys(DEFAULT_LIMITS)],
  ['refusal', 'docs/errors.md', REQUEST_ERROR_CODES],
  ['finding', 'docs/advisor.md', Object.keys(LEVELS)],
])('every %s has an entry in %s', (_, page, names) => {
  expect(names.length).toBeGreaterThan(0)
  expect(names.filter((name) => !namesIn(page).includes(name))).toEqual([])
})

test.each([
  ['src/client/options.ts', 'WalkOptions'],
  ['src/core/protocol.ts', 'Protocol'],
])('%s, to which the manual sends its readers, documents every member of %s', (file, name) => {
  const source = readFileSync(file, 'utf8')
  const members = membersOf(file, name)
  expect(members.length).toBeGreaterThan(0)
  expect(members.filter((one) => !new RegExp(`\\*/\\n  (readonly )?${one}\\??[:(]`).test(source))).toEqual([])
})

test('the README leads to every page of the manual', () => {
  const readme = readFileSync('README.md', 'utf8')
  expect(readdirSync('docs').filter((name) => name.endsWith('.md') && !readme.includes(`(docs/${name})`))).toEqual([])
})

const comparisons = rowsOf('docs/search.md').filter(([, , verdict]) => /^(found|missed)$/.test(verdict))
const cities = comparisons.map(([, name], i) => ({ id: i + 1, name }))
const quick = defineList({ fields: { id: 'integer', name: 'string' }, search: ['name'] })
const indexed = quick.with({ fullText: { table: 'city' } })

await onEachDatabase(
  async (db) => {
    await createTable(db, 'city', { id: 'integer', name: 'string' }, cities)
    for (const statement of textIndexFor(db, indexed).up) await db.raw(statement)
  },
  (db) => {
    test.each(comparisons)(
      'the three kinds of search treat %s and %s as the manual says',
      async (typed, name, ...said) => {
        for (const base of [db('city'), fromArray(cities)]) {
          const verdicts = [quick, quick.with({ like: { ignoreAccents: true } }), indexed].map(async (list) => {
            const { items } = await paginate(base, { search: typed.slice(1, -1) }, { list })
            return items.some((item) => item.name === name) ? 'found' : 'missed'
          })
          expect(await Promise.all(verdicts)).toEqual(said)
        }
      },
    )
  },
)
