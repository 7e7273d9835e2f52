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

test('cities have countries, and countries their three largest cities', async () => {
  const [city] = (await getJson(`${origin}/cities?sort=country.name,-population&includes=country`)).items
  expect([city.name, city.country.name]).toEqual(['Kabul', 'Afghanistan'])
  const [country] = (await getJson(`${origin}/countries?search=iceland&includes=cities`)).items
  expect(country.cities.map(({ name }) => name)).toEqual(['Reykjavík', 'Kópavogur', 'Hafnarfjörður'])
})

test('every city has a country', async () => {
  expect((await getJson(`${origin}/cities?filters=["country","none",[]]`)).total).toBe(0)
})
