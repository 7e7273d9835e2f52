import Kitsu from 'kitsu'
import { defineList, describeList, fromArray, jsonApi, paginate, RequestError } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { sample } from '../support/docs.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { allTracks, runClient, tracks } from '../support/music.js'
import { getJson } from '../support/servers.js'

const list = tracks.with({ protocol: jsonApi({ type: 'tracks', types: { album: 'albums' } }) })
const origins = await serveOnEachFramework({
  '/api/tracks': [list, allTracks],
  '/feed': [list.with({ strategy: 'cursor' }), allTracks],
})
const ask = (query, using = list) => paginate(allTracks(), query, { list: using })
const ids = (resources) => resources.map(({ id }) => id).join()

describe.each(origins)('%s', (_, origin) => {
  test("the manual's client gets its page", async () => {
    const { data, meta } = await runClient(sample('docs/json-api.md', 'new Kitsu'), Kitsu, origin)
    expect({ ids: ids(data), total: meta.total }).toEqual({ ids: '3,2', total: 3 })
  })

  test('kitsu joins included resources, and is given the errors', async () => {
    const api = new Kitsu({ baseURL: `${origin}/api` })
    const { data } = await api.get('tracks', { params: { include: 'album.artist' } })
    expect(data[0].album.data.artist.data.name).toBe('Ada')
    await expect(api.get('tracks', { params: { include: 'label' } })).rejects.toMatchObject({
      errors: [{ status: '400', code: 'unknown_field', source: { parameter: 'include' } }],
    })
  })

  test.each(['', 'sort=nope'])('the media type has no charset for "%s"', async (query) => {
    const { headers } = await fetch(`${origin}/api/tracks?${query}`)
    expect(headers.get('content-type')).toBe('application/vnd.api+json')
  })

  test.each([
    ['/api/tracks?page[size]=2', '1,2'],
    ['/api/tracks?page[offset]=0&page[limit]=2', '1,2'],
    ['/feed?page[size]=2', '1,2'],
  ])('the links of %s lead on and back', async (path, firstIds) => {
    const first = await getJson(origin + path)
    const second = await getJson(origin + first.links.next)
    expect({ ids: ids(second.data), next: second.links.next, prev: first.links.prev }).toEqual({
      ids: '3,4',
      next: undefined,
      prev: undefined,
    })
    expect(ids((await getJson(origin + second.links.prev)).data)).toBe(firstIds)
  })
})

test.each([
  ['filter[id]=1,3', '1,3'],
  ['filter[id][ne]=1,3', '2,4'],
  ['filter[name]=Rain, again', '1'],
  ['filter[mood]=sad,glad', '1,2,4'],
  ['filter[tags]=b,c', '2,3'],
  ['filter[day][null]=true', '3'],
  ['filter[q]=rain&filter[live]=true', '1'],
  ['filter[album][id]=2,9', '3'],
  ['filter[album.title]=Dawn&filter[price]=', '1,2'],
  [{ filter: { q: 'rain' }, page: { number: 2, size: 1 } }, '3'],
])('%j finds its rows', async (query, expected) => {
  expect(ids((await ask(query)).data)).toBe(expected)
})

test('each related resource is included once, with the fields asked for', async () => {
  const { data, included } = await ask(
    'include=album.artist&fields[tracks]=album&fields[albums]=title&filter[id]=1,2,4',
  )
  expect(data.map(({ relationships }) => relationships.album.data?.id)).toEqual(['1', '1', undefined])
  expect(data[0].attributes).toEqual({})
  expect(included).toEqual([
    { type: 'albums', id: '1', attributes: { title: 'Dawn' } },
    { type: 'artist', id: '7', attributes: { name: 'Ada' } },
  ])
})

test('an empty include turns the default ones off', async () => {
  const including = list.with({ defaultIncludes: ['album'] })
  expect((await ask('', including)).included).toHaveLength(2)
  expect((await ask('include=', including)).included).toEqual([])
})

test('a row of the page is not included again', async () => {
  const rows = fromArray([
    { id: 1, boss: null },
    { id: 2, boss: 1 },
    { id: 3, boss: 1 },
  ])
  const staff = defineList({
    fields: { id: 'integer' },
    relations: { reports: { many: rows, from: 'id', to: 'boss', list: () => staff } },
    protocol: jsonApi({ type: 'staff' }),
  })
  const { data, included } = await paginate(rows, 'include=reports&page[size]=2', { list: staff })
  expect([ids(data), ids(data[0].relationships.reports.data), ids(included)]).toEqual(['1,2', '2,3', '3'])
})

test.each([
  'page=2',
  'page[nope]=1',
  'page[size]=4',
  'page[size][a]=1',
  'page[offset]=1&page[number]=2',
  'page[after]=x',
  'page[after][a]=x',
  'page[size]=1&page[limit]=2',
  'filter=x',
  'filter[]=x',
  'filter[id][nope]=1',
  'filter[q][a]=1',
  'filter[__proto__]=1',
  'fields=name',
  'fields[nope]=name',
  'fields[tracks]=nope',
  'fields[tracks][a]=name',
  'include[a]=album',
])('%s is refused', async (query) => {
  await expect(ask(query)).rejects.toThrow(RequestError)
})

test('a list that cannot be written as resources is refused at start-up', () => {
  const protocol = jsonApi({ type: 'things' })
  expect(() => defineList({ protocol, fields: { id: 'integer', type: 'string' } })).toThrow('attribute named "type"')
  expect(() => defineList({ protocol, fields: { a: 'integer', b: 'integer' }, key: ['a', 'b'] })).toThrow(
    'key of one field',
  )
})

test('the description has the media type, and no id among the attributes', () => {
  const { schema } = describeList(list).responses[200].content['application/vnd.api+json']
  const names = Object.keys(schema.properties.data.items.properties.attributes.properties)
  expect(names).toEqual(['name', 'price', 'live', 'day', 'mood', 'tags', 'album_id'])
})
