import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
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
