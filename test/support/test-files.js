import { readdirSync, readFileSync } from 'node:fs'
import { EXTRAS } from './extras.js'

const TESTS = new URL('../', import.meta.url)

/** The test files whose text matches `pattern`. */
export const testsWith = (pattern) =>
  readdirSync(TESTS, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.test.js') && pattern.test(readFileSync(new URL(file, TESTS), 'utf8')))
    .map((file) => `test/${file}`)

/** The files that cannot run without the extras: those that import one, and those that load one in another way. */
const NEED_EXTRAS = [
  ...new Set([
    ...testsWith(new RegExp(`^(import|}) .*'(${EXTRAS.join('|')})(/.*)?'$`, 'm')),
    ...testsWith(/support\/(pages|export-apps)\.js'/),
    'test/command/schema.test.js',
    'test/docs/samples.test.js',
    'test/sources/knex/connections.test.js',
    'test/sources/plain/recipes.test.js',
  ]),
]

const SLOW = [
  'test/command/knexfiles.test.js',
  'test/examples.test.js',
  'test/faults/fuzz.test.js',
  'test/faults/large-bodies.test.js',
  'test/fields/stored-zones.test.js',
  'test/fields/type-properties.test.js',
  'test/filters/ranking.test.js',
  'test/sql/base-properties.test.js',
  'test/sql/relation-properties.test.js',
  'test/strategies/cursor-properties.test.js',
]

/** The files that a run without the extras leaves out. `npm test` leaves out the slowest of the rest too. */
export const filesLeftOut = () => (process.env.QUICK_TESTS ? [...NEED_EXTRAS, ...SLOW] : NEED_EXTRAS)
