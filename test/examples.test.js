import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { hasExtras, lacksExtras } from './support/extras.js'
import { getJson, launch } from './support/servers.js'
import { testIf } from './support/skips.js'

const testWithExtras = testIf(hasExtras, lacksExtras)

test.each(['express', 'fastify', 'hono', 'koa'])('the %s example serves its list', async (name) => {
  const origin = await launch(`examples/${name}.js`)
  const { items, total } = await getJson(`${origin}/planets?sort=-moons&size=1&filters=["rings",true]`)
  expect({ items, total }).toEqual({ items: [{ id: 6, name: 'Saturn', moons: 274, rings: true }], total: 4 })
})

test('the Drizzle example serves its list, a facet and a file', async () => {
  const origin = await launch('examples/drizzle.js')
  expect(await getJson(`${origin}/planets?sort=-moons&size=1&facets=rings`)).toMatchObject({
    items: [{ id: 6, name: 'Saturn', moons: 274, rings: true }],
    facets: { rings: [{ count: 4 }, { count: 4 }] },
  })
  expect(await (await fetch(`${origin}/planets.csv?search=mars`)).text()).toContain('4,Mars,2,false')
})

testWithExtras(
  'the NestJS example compiles, serves its list with its headers, and refuses a wrong request',
  async () => {
    const { stdout, status } = spawnSync('npx', ['tsc', '-p', 'examples/nestjs'], { encoding: 'utf8' })
    expect({ stdout, status }).toEqual({ stdout: '', status: 0 })
    const origin = await launch('examples/nestjs/dist/main.js')
    const response = await fetch(`${origin}/planets?sort=-moons&size=1`)
    expect([(await response.json()).items[0].name, response.headers.get('x-total-count')]).toEqual(['Saturn', '8'])
    expect(response.headers.get('link')).toContain('</planets?sort=-moons&size=1&page=1>; rel="next"')
    expect(await getJson(`${origin}/planets?sort=mons`)).toMatchObject({ status: 400, code: 'unknown_field' })
  },
)

testWithExtras("the Objection example pages models with their graph, and a relation's query", async () => {
  const origin = await launch('examples/objection.js')
  const { items, total } = await getJson(`${origin}/planets?search=mars`)
  expect([total, items[0].moons.map((moon) => moon.name)]).toEqual([1, ['Phobos', 'Deimos']])
  expect(await getJson(`${origin}/planets/3/moons?sort=-radius&size=1`)).toMatchObject({
    items: [{ name: 'Ganymede', diameter: 5268 }],
    total: 4,
  })
})

test('the Kysely example serves its list under the names that its plugin gives', async () => {
  const origin = await launch('examples/kysely.js')
  const { items, total } = await getJson(`${origin}/planets?sort=-moonCount&size=1`)
  expect({ items, total }).toEqual({ items: [{ id: 4, name: 'Jupiter', moonCount: 97 }], total: 3 })
})

test('the SQL example serves its list in the order of its query', async () => {
  const { items, total } = await getJson(`${await launch('examples/sql.js')}/planets?size=2`)
  expect([items.map(({ name }) => name), total]).toEqual([['Earth', 'Jupiter'], 3])
})

test('the GraphQL example pages countries and their cities in three statements', () => {
  const { data, statements } = JSON.parse(execFileSync(process.execPath, ['examples/graphql.js']))
  expect(data.countries.nodes.map((country) => country.name)).toEqual(['Greenland', 'Thailand', 'Finland'])
  expect({ hasNextPage: data.countries.pageInfo.hasNextPage, statements }).toEqual({ hasNextPage: true, statements: 3 })
  expect(data.countries.nodes.map(({ cities }) => cities.nodes[0].name)).toEqual(['Nuuk', 'Bangkok', 'Helsinki'])
})

test('the copying example stores each row once, however often it runs', async () => {
  const origin = await launch('examples/express.js')
  const folder = mkdtempSync(join(tmpdir(), 'pagewright-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const copy = (query) =>
    spawnSync(process.execPath, ['examples/copy-to-sqlite.js', `${origin}/planets?${query}`, join(folder, 'copy')], {
      encoding: 'utf8',
    })
  expect(copy('size=2&filters=["rings",true]').stdout).toContain('Added 4 rows, and skipped 0')
  const { stdout, stderr } = copy('size=3')
  expect([stdout, stderr]).toEqual([
    expect.stringContaining('Added 4 rows, and skipped 4'),
    expect.stringMatching(/\[#{30}\] 8 of 8$/),
  ])
})
