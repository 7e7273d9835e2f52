// `npm run bench` prints the tables of the docs. With `-- --write` it also puts them there, and in the README.
// Name some parts, as in `npm run bench -- pages http`, to run only those.

import assert from 'node:assert/strict'
import { cpus, totalmem } from 'node:os'
import { AGGREGATES, raceAggregate } from './aggregates.js'
import { libraries, raceBases } from './bases.js'
import { raceCache } from './cache.js'
import { raceCall } from './call.js'
import { clientHeap, raceClient } from './client.js'
import { raceCursor, SORTS } from './cursors.js'
import { engines, missingEngines, prepare, prepareLarge } from './data.js'
import { exportHeap, raceExport, raceFacets } from './exports.js'
import { GROUPS, raceGroups } from './groups.js'
import { raceHttp } from './http.js'
import { round, table } from './measure.js'
import { OTHER_SCENARIOS, racePage, SCENARIOS } from './pages.js'
import { raceParsing } from './parsing.js'
import { report, writes } from './report.js'
import { preparePlaces, RANKED, raceAccents, raceRank, raceSearch, raceStart, SEARCHES } from './search.js'

if (missingEngines.length > 0) {
  console.error(`Leaving out ${missingEngines.join(', ')}. Set PG_URL, MYSQL_URL (MariaDB) and MYSQL8_URL (MySQL).`)
  if (writes) throw new Error('The docs need every database.')
}

const databases = {}
for (const engine of engines) databases[engine] = await prepare(engine)

/** `[name, { engine: result }]` for each case, measured one at a time. */
async function onEach(cases, measure) {
  const rows = []
  for (const [name, details] of cases) {
    const results = {}
    for (const engine of engines) results[engine] = await measure(databases[engine], details, engine)
    rows.push([name, results])
  }
  return rows
}

const named = (scenarios) => scenarios.map((scenario) => [scenario.name, scenario])
const byEngine = (rows, cell) =>
  table(
    ['', ...engines],
    rows.map(([name, results]) => [name, ...engines.map((engine) => cell(results[engine], name, engine))]),
  )

const ratios = ({ pagewright, peer, plain }) => `${round(pagewright / peer)} / ${round(pagewright / plain)}`

const pageCell = (times) => `${ratios(times)} (${round(times.pagewright)})`

const costCell = ({ pagewright, plain }) => `${round(pagewright / plain)} (${round(pagewright)})`

/** The rows that the README repeats, by the part that measures them. */
const headlines = {}

const versions = []
for (const [engine, db] of Object.entries(databases)) {
  const [{ version }] = await db.select(db.raw(`${engine === 'SQLite' ? 'sqlite_version' : 'version'}() as version`))
  versions.push(`${engine} ${/\d+(\.\d+)+/.exec(version)[0]}`)
}
report(
  'machine',
  `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}; ${versions.join(', ')}.`,
)

const PARTS = {
  async pages() {
    const pages = await onEach(named(SCENARIOS), (db, scenario) => racePage(db, scenario))
    report('pages', byEngine(pages, pageCell))
    headlines.pages = pages
  },

  async shapes() {
    report('shapes', byEngine(await onEach(named(OTHER_SCENARIOS), (db, scenario) => racePage(db, scenario)), pageCell))
  },

  async cursors() {
    const cursors = await onEach(Object.entries(SORTS), (db, sort) => raceCursor(db, sort))
    report(
      'cursors',
      byEngine(cursors, ({ first, worst }) => costCell({ pagewright: worst, plain: first })),
    )
  },

  async growth() {
    const costOf = async (db, scenario, table) =>
      scenario
        ? (await racePage(db, { ...scenario, table }, true)).pagewright
        : (await raceCursor(db, SORTS.plain, table)).worst
    const growth = await onEach([...named(SCENARIOS.slice(1)), ['deep cursor page']], async (db, scenario) => [
      await costOf(db, scenario, 'item_100k'),
      await costOf(db, scenario, 'item'),
    ])
    report(
      'growth',
      byEngine(growth, ([small, large]) => costCell({ pagewright: large, plain: small })),
    )
  },

  async call() {
    report('call', byEngine(await onEach([['a page and its total']], raceCall), costCell))
  },

  async bases() {
    const cases = [
      ['a small page', { table: 'item_small', at: 0.05, calls: 20 }],
      ['last page', { table: 'item', at: 1 }],
    ]
    const rows = (await onEach(cases, raceBases)).flatMap(([name, results]) =>
      libraries.map((library) => [
        `${name} on ${library}`,
        ...engines.map((engine) => costCell(results[engine][library])),
      ]),
    )
    report('bases', table(['', ...engines], rows))
  },

  async http() {
    const served = []
    for (const engine of engines.filter((engine) => ['PostgreSQL', 'SQLite'].includes(engine))) {
      const cells = []
      for (const framework of ['Express', 'Fastify']) {
        const { pagewright, plain } = await raceHttp(engine, framework)
        cells.push(costCell({ pagewright, plain }))
      }
      served.push([engine, ...cells])
    }
    report('http', table(['', 'Express', 'Fastify'], served))
  },

  async parsing() {
    const parsing = Object.entries(await raceParsing([20, 50, 100, 200]))
    report(
      'parsing',
      table(
        ['conditions', ...parsing.map(([count]) => count)],
        [['µs for each', ...parsing.map(([count, ms]) => round((ms * 1000) / count))]],
      ),
    )
  },

  async client() {
    const { pagewright, loop } = await raceClient()
    const heap = await clientHeap()
    report(
      'client',
      table(
        ['', 'result'],
        [
          ['200 pages of 20 ms at concurrency 8, against a sequential loop', costCell({ pagewright, plain: loop })],
          [
            'live heap after 100,000 items, at its highest, and after a million',
            `${[heap[0], Math.max(...heap), heap.at(-1)].map(round).join(', ')} MB`,
          ],
        ],
      ),
    )
  },

  async exports() {
    const sorts = [
      ['sorted by an index', 'updated_at'],
      ['sorted without one', 'name'],
    ]
    report('exports', byEngine(await onEach(sorts, raceExport), costCell))
    const tables = [
      ['100,000 rows', 'item_100k'],
      ['a million rows', 'item'],
    ]
    report(
      'export-heap',
      byEngine(await onEach(tables, exportHeap), (megabytes) => `${megabytes.toFixed(1)} MB`),
    )
  },

  async search() {
    for (const engine of engines) await preparePlaces(databases[engine], engine)
    const searches = await onEach(SEARCHES, raceSearch)
    for (const [name, results] of searches)
      assert.equal(new Set(engines.map((engine) => results[engine].total)).size, 1, `The databases disagree on ${name}`)
    const scans = await onEach([['default search']], (db, _, engine) => raceSearch(db, 'santa monica', engine, true))
    const indexed = searches.map(([name, results]) => [`\`fullText\`, ${name}`, results])
    report('search', byEngine([...scans, ...searches], pageCell))
    Object.assign(headlines, { scans, indexed: [indexed[1], indexed.at(-1)] })
    const starts = ['Springf', 'San'].map((start) => [`\`starts with\` "${start}", against LIKE`, start])
    const accents = await onEach([['`ignoreAccents`, against the default']], raceAccents)
    report('matching', byEngine([...accents, ...(await onEach(starts, raceStart))], costCell))
  },

  async ranking() {
    for (const engine of engines) await preparePlaces(databases[engine], engine)
    report('ranking', byEngine(await onEach(RANKED, raceRank), costCell))
  },

  async cache() {
    const [[, results]] = await onEach([['', { sort: 'updated_at' }]], raceCache)
    const rows = [
      ['warm page', ({ warm, peer, seek }) => pageCell({ pagewright: warm, peer, plain: seek })],
      ['cold page, against no cache', ({ cold, plain }) => costCell({ pagewright: cold, plain })],
      [
        'to gather and store landmarks',
        ({ gathered, bytes }) => `${round(gathered / 1000)} s, ${round(bytes / 1024)} KB`,
      ],
    ]
    report(
      'cache',
      table(
        ['', ...engines],
        rows.map(([name, cell]) => [name, ...Object.values(results).map(cell)]),
      ),
    )
    const warm = Object.entries(results).map(([engine, { warm, peer, seek }]) => [
      engine,
      { pagewright: warm, peer, plain: seek },
    ])
    headlines.cache = [['`cache`, any page once warm', Object.fromEntries(warm)]]
  },

  async large() {
    const { PostgreSQL } = databases
    if (!PostgreSQL) return
    await prepareLarge(PostgreSQL)
    const rows = []
    for (const [name, sort] of [
      ['a time', 'updated_at'],
      ['a nullable number', 'score'],
    ]) {
      const { warm, seek, peer, cold, plain, gathered, bytes } = await raceCache(PostgreSQL, {
        sort,
        table: 'item_10m',
      })
      rows.push([
        name,
        costCell({ pagewright: warm, plain: seek }),
        round(warm / peer),
        costCell({ pagewright: cold, plain }),
        `${round(gathered / 1000)} s, ${round(bytes / 1024)} KB`,
      ])
    }
    report('large', table(['sorted by', 'warm / a seek', 'warm / knex-paginate', 'cold / no cache', 'gathered'], rows))
  },

  async facets() {
    report(
      'facets',
      byEngine(await onEach([['three facets and a summary']], (db, _, engine) => raceFacets(db, engine)), costCell),
    )
  },

  async aggregates() {
    report('aggregates', byEngine(await onEach(AGGREGATES, (db, shape) => raceAggregate(db, shape)), costCell))
  },

  async groups() {
    report('groups', byEngine(await onEach(Object.entries(GROUPS), (db, column) => raceGroups(db, column)), costCell))
  },
}

const chosen = process.argv.slice(2).filter((word) => word !== '--write')
const unknown = chosen.find((name) => !(name in PARTS))
if (unknown) throw new Error(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`)
const ONLY_BY_NAME = ['growth', 'large', 'parsing']
const usual = Object.keys(PARTS).filter((name) => !ONLY_BY_NAME.includes(name))
for (const name of chosen.length > 0 ? chosen : usual) await PARTS[name]()

const { pages, scans, cache, indexed } = headlines
if (pages && scans && cache) report('headlines', byEngine([...pages, ...scans, ...cache, ...indexed], ratios))
else if (writes) console.error('The README is left as it is. It needs the parts pages, search and cache from one run.')

await Promise.all(Object.values(databases).map((db) => db.destroy()))
