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

test.each([
  ['sao paulo', 'São Paulo'],
  ['zurich', 'Zürich'],
  ['lodz', 'Łódź'],
])('a search for "%s" finds %s', async (search, name) => {
  for (const path of ['/places', '/cities']) {
    expect((await getJson(`${origin}${path}?search=${search}`)).items[0].name).toBe(name)
  }
})

test('a search of the cities still looks inside words', async () => {
  expect((await getJson(`${origin}/cities?search=ykjav`)).items[0].name).toBe('Reykjavík')
})

test('ranges of population match the rows that their facet counts', async () => {
  const { total, facets } = await getJson(`${origin}/places?facets=population&population=0-10000&population=1000000-`)
  const counts = facets.population.map(({ count }) => count)
  expect(total).toBe(counts[0] + counts[3])
  expect(counts[1]).toBeGreaterThan(0)
})

test('all the countries fit on a page of groups, and add up to their regions and to the world', async () => {
  const report = (group) => getJson(`${origin}/places?group=${group}&summary=people&sort=-people&size=250`)
  const sum = (items, name) => items.reduce((total, item) => total + item[name], 0)
  const [regions, countries] = [await report('region'), await report('region,country')]
  expect([regions.items[0].region, countries.items.length, countries.last]).toEqual(['Asia', 246, true])
  for (const { region, count, people } of regions.items) {
    const within = countries.items.filter((item) => item.region === region)
    expect([sum(within, 'count'), sum(within, 'people')]).toEqual([count, people])
  }
  expect(sum(regions.items, 'people')).toBe((await getJson(`${origin}/places?summary=people`)).summary.people)
})

test('groups hold only the places that the search and the filters match', async () => {
  const filters = 'search=london&region=Americas&population=10000-'
  const places = await getJson(`${origin}/places?${filters}&size=250`)
  expect(places.last).toBe(true)
  const expected = ['Canada', 'United States'].map((country) => {
    const own = places.items.filter((place) => place.country === country)
    return { country, count: own.length, people: own.reduce((total, { population }) => total + population, 0) }
  })
  const { items } = await getJson(`${origin}/places?${filters}&group=country&summary=people`)
  expect(items).toEqual(expected)
})
