import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { getJson, launch } from './support/servers.js'

test.each(['express', 'fastify'])('the %s example serves its list', async (name) => {
  const origin = await launch(`examples/${name}.js`)
  const { items, total } = await getJson(`${origin}/planets?sort=-moons&size=1&filters=["rings",true]`)
  expect([items, total]).toEqual([[{ id: 6, name: 'Saturn', moons: 274, rings: true }], 4])
})

test('the GraphQL example pages countries and their cities in three statements', () => {
  const { data, statements } = JSON.parse(execFileSync(process.execPath, ['examples/graphql.js']))
  expect(data.countries.nodes.map((country) => country.name)).toEqual(['Greenland', 'Thailand', 'Finland'])
  expect([data.countries.pageInfo.hasNextPage, statements]).toEqual([true, 3])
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
