import { expect, test } from 'vitest'
import { getJson, launch } from './support/servers.js'

test.each(['express', 'fastify'])('the %s example serves its list', async (name) => {
  const origin = await launch(`examples/${name}.js`)
  const { items, total } = await getJson(`${origin}/planets?sort=-moons&size=1&filters=["rings",true]`)
  expect([items, total]).toEqual([[{ id: 6, name: 'Saturn', moons: 274, rings: true }], 4])
})
