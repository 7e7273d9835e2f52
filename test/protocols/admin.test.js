import refineProvider from '@refinedev/simple-rest'
import express from 'express'
import { ConfigError, defineList, describeList, jsonServer, paginate, RequestError, reactAdmin } from 'pagewright'
import { listRoute } from 'pagewright/express'
import jsonServerProvider from 'ra-data-json-server'
import simpleRestProvider from 'ra-data-simple-rest'
import { describe, expect, test } from 'vitest'
import { sample } from '../support/docs.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { allTracks, runClient, tracks } from '../support/music.js'
import { serve } from '../support/servers.js'

const simple = tracks.with({ protocol: reactAdmin() })
const rest = tracks.with({ protocol: jsonServer() })
const origins = await serveOnEachFramework({ '/api/tracks': [simple, allTracks], '/rest/tracks': [rest, allTracks] })
const ids = (rows) => rows.map(({ id }) => id)
const firstPage = { pagination: { page: 1, perPage: 3 }, sort: { field: 'id', order: 'ASC' }, filter: {} }

describe.each(origins)('%s', (_, origin) => {
  describe.each([
    ['ra-data-simple-rest', sample('docs/react-admin.md', 'simpleRestProvider'), simpleRestProvider],
    ['ra-data-json-server', sample('docs/react-admin.md', 'jsonServerProvider'), jsonServerProvider],
  ])('%s', async (_, code, imported) => {
    const provider = await runClient(code, imported, origin)
    const getList = (params) => provider.getList('tracks', { ...firstPage, ...params })

    test('pages and sorts, with the total', async () => {
      const page = await getList({ pagination: { page: 2, perPage: 2 }, sort: { field: 'price', order: 'DESC' } })
      expect({ ids: ids(page.data), total: page.total }).toEqual({ ids: [4, 1], total: 4 })
      expect(await getList({ pagination: { page: 9, perPage: 2 } })).toEqual({ data: [], total: 4 })
    })

    test.each([
      [{ q: 'RAIN' }, [1, 3]],
      [{ name: 'Rain, again' }, [1]],
      [{ name_like: '%' }, [3]],
      [{ name_like: ['sun', 'fog'] }, [2, 4]],
      [{ price_gte: 1, price_lt: 3 }, [2, 4]],
      [{ id_ne: [1, 2] }, [3, 4]],
      [{ mood_ne: 'sad' }, [2]],
      [{ live: false }, [2, 3]],
      [{ day_lte: '2020-01-02' }, [1, 2]],
      [{ day_null: true }, [3]],
      [{ tags: 'a' }, [1, 3]],
      [{ tags_hasAll: ['a', 'c'] }, [3]],
      [{ album: { title_like: 'usk' } }, [3]],
    ])('filters by %j', async (filter, expected) => {
      expect(ids((await getList({ filter })).data)).toEqual(expected)
    })

    test('reads references and embeds relations', async () => {
      expect(ids((await provider.getMany('tracks', { ids: [4, 2] })).data)).toEqual([2, 4])
      const { data } = await provider.getManyReference('tracks', { ...firstPage, target: 'album_id', id: 1 })
      expect(ids(data)).toEqual([1, 2])
      expect((await getList({ meta: { embed: ['album'] } })).data[0].album.title).toBe('Dawn')
    })

    test('throws the message of a refusal', async () => {
      await expect(getList({ filter: { prize: 1 } })).rejects.toThrow(/"prize".*price/)
      await expect(provider.getMany('tracks', { ids: [1, 2, 3, 4] })).rejects.toThrow('more than 3 match')
    })
  })

  test('Refine sorts by several fields, filters, and is told when all rows are too many', async () => {
    const provider = await runClient(sample('docs/react-admin.md', 'refineProvider'), refineProvider, origin)
    const everyRow = { resource: 'tracks', pagination: { mode: 'off' } }
    const { data, total } = await provider.getList({
      ...everyRow,
      sorters: [
        { field: 'live', order: 'asc' },
        { field: 'price', order: 'desc' },
      ],
      filters: [{ field: 'price_gt', operator: 'eq', value: 0.5 }],
    })
    expect({ ids: ids(data), total }).toEqual({ ids: [3, 2, 4], total: 3 })
    await expect(provider.getList(everyRow)).rejects.toMatchObject({
      statusCode: 400,
      message: expect.stringContaining('more than 3'),
    })
  })
})

test("the total's header is exposed beside the app's own", async () => {
  const app = express().use((_req, res, next) => {
    res.set('Access-Control-Expose-Headers', 'ETag')
    next()
  })
  const { headers } = await fetch(`${await serve(app.get('/', listRoute(simple, allTracks)))}?range=[1,2]`)
  expect(headers.get('access-control-expose-headers')).toBe('ETag, Content-Range')
  expect(headers.get('content-range')).toBe('items 1-2/4')
})

test.each([
  [{ least: 3 }, [3, 4]],
  [{ among: [1, 4], id_ne: 1 }, [4]],
  [{ among: '1,2', least: null }, [1, 2]],
])('reactAdmin() reads the named filters in %j', async (filter, expected) => {
  const list = simple.with({ namedFilters: { least: ['id', '>='], among: ['id', 'in'] } })
  expect(ids(await paginate(allTracks(), { filter: JSON.stringify(filter) }, { list }))).toEqual(expected)
})

test('jsonServer() reads _page and _limit, and lets the params of the app pass', async () => {
  const list = rest.with({ strict: ['token'] })
  expect(ids(await paginate(allTracks(), '_page=2&_limit=3&token=x', { list }))).toEqual([4])
})

test.each([
  ...['range=[', 'range=[1]', 'range=[2,0]', 'range=[0,3]', 'range=[-1,0]', 'range[0]=1', 'range={}'].map((query) => [
    query,
    simple,
  ]),
  ...[
    'sort=5',
    'sort=[{}]',
    'sort=["id",[]]',
    'filter=[]',
    'filter={"q":{}}',
    'filter={"__proto__":1}',
    'filter={"id_gte":[]}',
    'filter={"id_gte":{"a":1}}',
    'embed=[1]',
    'embed=["x"]',
  ].map((query) => [`range=[0,1]&${query}`, simple]),
  ...[
    '_start=x',
    '_start=3',
    '_start[a]=1',
    '_page=1',
    '_limit=1',
    '_sort=id&_order=up',
    '_sort=id&_order=asc,asc',
    '_sort[a]=id',
    'id[x]=1',
    'id[0][0]=1',
    'id_gte=x',
    '__proto__=1',
    'nope=1',
  ].map((query) => [`_end=2&${query}`, rest.with({ strict: false })]),
])('%s is refused', async (query, list) => {
  await expect(paginate(allTracks(), query, { list })).rejects.toThrow(RequestError)
})

test.each([reactAdmin(), jsonServer()])('$name refuses lists that its clients cannot page', (protocol) => {
  expect(() => tracks.with({ protocol, count: 'none' })).toThrow(ConfigError)
  expect(() => tracks.with({ protocol, strategy: 'cursor', count: 'exact' })).toThrow(ConfigError)
  expect(() => defineList({ protocol, fields: { code: 'string' }, key: 'code' })).toThrow('a field named "id"')
})

test('the descriptions name the params and headers of each', () => {
  expect(describeList(simple).responses[200].headers).toHaveProperty('Content-Range')
  expect(describeList(rest).parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['_start', 'q', 'price']),
  )
})
