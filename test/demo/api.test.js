import { expect, test } from 'vitest'
import { getJson, launch } from '../support/servers.js'

const origin = await launch('demo/start.js')

test('São Paulo is found in capitals', async () => {
  const { items } = await getJson(`${origin}/cities?sort=-population&filters=["name","like","SÃO PAULO"]`)
  expect(items[0]).toMatchObject({ name: 'São Paulo', country_code: 'BR' })
})

test('all the cities are there', async () => {
  expect((await getJson(`${origin}/cities`)).total).toBeGreaterThan(130_000)
})
