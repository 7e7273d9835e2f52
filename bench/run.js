// `npm run bench` prints every table. With `-- --write` it also puts them, and the chart, in the docs.
// Name some parts, as in `npm run bench -- pages http`, to run only those.

import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { AGGREGATES, raceAggregate } from './aggregates.js'
import { libraries, raceBases } from './bases.js'
import { raceCache } from './cache.js'
import { raceCall } from './call.js'
import { chart } from './chart.js'
import { clientHeap, raceClient } from './client.js'
import { raceCursor, SORTS } from './cursors.js'
import { engines, missingEngines, prepare, prepareLarge } from './data.js'
import { exportHeap, raceExport, raceFacets } from './exports.js'
import { GROUPS, raceGroups } from './groups.js'
import { raceHttp } from './http.js'
import { round, table } from './measure.js'
import { OTHER_SCENARIOS, racePage, SCENARIOS } from './pages.js'
import { raceParsing } from './parsing.js'
import { preparePlaces, RANKED, raceAccents, raceRank, raceSearch, raceStart, SEARCHES } from './search.js'

const writes = process.argv.includes('--write')
const PAGE = new URL('../docs/performance.md', import.meta.url)

if (missingEngines.length > 0) {
  console.error(`Leaving out ${missingEngines.join(', ')}. Set PG_URL, MYSQL_URL (MariaDB) and MYSQL8_URL (MySQL).`)
  if (writes) throw new Error('The docs need every database.')
}

const databases = {}
for (const engine of engines) databases[engine] = await prepare(engine)

function report(name, content) {
  console.log(`\n## ${name}\n\n${content}`)
  const section = new RegExp(`(<!-- ${name} -->\\n)[^]*?(<!-- end -->)`)
  if (writes)
    writeFileSync(
      PAGE,
      readFileSync(PAGE, 'utf8').replace(section, (_, start, end) => `${start}${content}\n${end}`),
    )
}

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

const pageCell = ({ pagewright, peer, plain }) =>
  `**${round(peer / pagewright)}×** (${[pagewright, peer, plain].map(round).join(' / ')})`

const costCell = ({ pagewright, plain }) => `**${round(pagewright / plain)}×** (${round(pagewright)} / ${round(plain)})`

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
    const ratios = pages.map(([name, results]) => [
      name,
      Object.fromEntries(engines.map((engine) => [engine, results[engine].peer / results[engine].pagewright])),
    ])
    if (writes) writeFileSync(new URL('images/benchmark.svg', PAGE), chart(ratios, engines))
  },

  async shapes() {
    report('shapes', byEngine(await onEach(named(OTHER_SCENARIOS), (db, scenario) => racePage(db, scenario)), pageCell))
  },

  async cursors() {
    const cursors = await onEach(Object.entries(SORTS), (db, sort) => raceCursor(db, sort))
    report(
      'cursors',
      byEngine(cursors, ({ first, worst }) => `**${round(worst / first)}×** (${round(worst)} / ${round(first)})`),
    )
  },

  async growth() {
    const costOf = async (db, scenario, table) =>
      scenario
        ? (await racePage(db, { ...scenario, table }, true)).pagewright
        : (await raceCursor(db, SORTS.plain, table)).worst
    const growth = await onEach([...named(SCENARIOS), ['deep cursor page']], async (db, scenario) => [
      await costOf(db, scenario, 'item_100k'),
      await costOf(db, scenario, 'item'),
    ])
    report(
      'growth',
      byEngine(growth, ([small, large]) => `**${round(large / small)}×** (${round(small)} → ${round(large)})`),
    )
  },

  async call() {
    report('call', byEngine(await onEach([['a call, as a multiple of two plain statements']], raceCall), costCell))
  },

  async bases() {
    const cases = [
      ['a small page', { table: 'item_small', at: 0.05, calls: 20 }],
      ['middle page', { table: 'item', at: 0.5 }],
      ['last page', { table: 'item', at: 1 }],
    ]
    const rows = (await onEach(cases, raceBases)).flatMap(([name, results]) =>
      libraries.map((library) => [
        `${name} on ${library}`,
        ...engines.map((engine) => costCell(results[engine][library])),
      ]),
    )
    report('bases', table(['as a multiple of two statements by hand', ...engines], rows))
  },

  async http() {
    const served = []
    for (const engine of engines.filter((engine) => ['PostgreSQL', 'SQLite'].includes(engine))) {
      const cells = []
      for (const framework of ['Express', 'Fastify']) {
        const { pagewright, plain } = await raceHttp(engine, framework)
        cells.push(`**${round(pagewright / plain)}** (${round(pagewright)} / ${round(plain)})`)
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
          [
            '200 pages of 20 ms at concurrency 8, against a sequential loop',
            `**${round(loop / pagewright)}×** (${round(pagewright)} / ${round(loop)} ms)`,
          ],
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
    const named = searches.map(([name, results], i) => [
      `${name}: "${SEARCHES[i][1]}", ${results.SQLite.total} rows`,
      results,
    ])
    report(
      'search',
      byEngine(
        named,
        ({ pagewright, peer }) => `**${round(peer / pagewright)}×** (${round(pagewright)} / ${round(peer)})`,
      ),
    )
    const starts = ['Springf', 'San'].map((start) => [`\`starts with\` "${start}", against a plain LIKE`, start])
    const accents = await onEach([['`ignoreAccents` with no index, against the default search']], raceAccents)
    report('matching', byEngine([...accents, ...(await onEach(starts, raceStart))], costCell))
  },

  async ranking() {
    for (const engine of engines) await preparePlaces(databases[engine], engine)
    report('ranking', byEngine(await onEach(RANKED, raceRank), costCell))
  },

  async cache() {
    const rowsFor = ([name, results]) =>
      [
        [
          `${name}: warm page, as a multiple of the first page's rows`,
          ({ warm, first }) => costCell({ pagewright: warm, plain: first }),
        ],
        [
          'warm page, times faster than knex-paginate',
          ({ warm, peer }) => `**${round(peer / warm)}×** (${round(warm)} / ${round(peer)})`,
        ],
        [
          'cold page, as a multiple of the same with no cache',
          ({ cold, plain }) => costCell({ pagewright: cold, plain }),
        ],
        [
          'seconds to gather, and size stored',
          ({ gathered, bytes }) => `${round(gathered / 1000)} s, ${round(bytes / 1024)} KB`,
        ],
      ].map(([title, cell]) => [title, ...Object.values(results).map(cell)])
    const sorts = [
      ['**a time**', { sort: 'updated_at' }],
      ['**a nullable number**', { sort: 'score' }],
    ]
    report('cache', table(['', ...engines], (await onEach(sorts, raceCache)).flatMap(rowsFor)))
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
      const { warm, first, peer, cold, plain, gathered, bytes } = await raceCache(PostgreSQL, {
        sort,
        table: 'item_10m',
      })
      rows.push([
        name,
        costCell({ pagewright: warm, plain: first }),
        `**${round(peer / warm)}×**`,
        costCell({ pagewright: cold, plain }),
        `${round(gathered / 1000)} s, ${round(bytes / 1024)} KB`,
      ])
    }
    report(
      'large',
      table(['sorted by', 'warm / first rows', 'faster than knex-paginate', 'cold / no cache', 'gathered'], rows),
    )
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
for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) await PARTS[name]()

await Promise.all(Object.values(databases).map((db) => db.destroy()))
