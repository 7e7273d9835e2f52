import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { dataEnvelope, defineList, fromArray, perPage } from 'pagewright'
import { fetchAll, walkItems, walkPages } from 'pagewright/client'
import { describe, expect, test } from 'vitest'
import { api } from '../support/apis.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { ids, range } from '../support/numbers.js'

const paged = { items: (body) => body.rows, totalPages: (body) => body.pages }
const numbered =
  (pages) =>
  ({ page }) => ({ pages, rows: [Number(page)] })

describe('our own replies, unaided', async () => {
  const list = defineList({ fields: { id: 'integer' } })
  const variants = {
    plain: {},
    one: { firstPage: 1 },
    renamed: { params: { page: 'p' }, namedFilters: { page: ['id', '>'] } },
    proxied: { baseUrl: 'https://api.example.test/v2' },
    uncounted: { count: 'none' },
    cursor: { strategy: 'cursor' },
    perPage: { protocol: perPage() },
    uncountedPerPage: { protocol: perPage(), count: 'none' },
    data: { protocol: dataEnvelope() },
    perPageFromZero: { protocol: perPage(), firstPage: 0, defaultSize: 10 },
    capped: { count: { upTo: 15 } },
  }
  const rows = fromArray(range(1, 42).map((id) => ({ id })))
  const routes = Object.entries(variants).map(([name, options]) => [`/${name}`, [list.with(options), () => rows]])
  const [[, origin]] = await serveOnEachFramework(Object.fromEntries(routes))

  test.each(Object.keys(variants))('%s, with links and with none', async (name) => {
    expect(ids(await fetchAll(`${origin}/${name}?size=3&sort=-id`))).toEqual(range(1, 42).reverse())
    if (name !== 'renamed')
      expect(ids(await fetchAll(`${origin}/${name}?size=7&pad=${'x'.repeat(4000)}`))).toEqual(range(1, 42))
  })

  test.each(
    ['plain', 'capped'].flatMap((name) => [
      [name, 1],
      [name, 3],
    ]),
  )('%s through {page} resumes whole after request %i fails', async (name, failing) => {
    let sent = 0
    const stored = []
    const flaky = (...args) => (++sent === failing ? Promise.reject(new Error('down')) : fetch(...args))
    const options = { retries: 0, concurrency: 1, fetch: flaky, onBatch: (items) => stored.push(...ids(items)) }
    const { url, ...position } = (await fetchAll(`${origin}/${name}?page={page}`, options).catch((error) => error))
      .resume
    await fetchAll(url, { ...options, ...position })
    expect(stored).toEqual(range(1, 42))
  })

  test.each(['plain?offset={offset}', 'cursor?p={page}'])(
    '%s, whose placeholder is ignored, is an error',
    async (path) => {
      await expect(fetchAll(`${origin}/${path}`)).rejects.toThrow(/seems to ignore/)
    },
  )

  test.each(['plain', 'one', 'perPageFromZero'])('%s through {page}, from the true first page', async (name) => {
    expect(ids(await fetchAll(new URL(`${origin}/${name}?page={page}`)))).toEqual(range(1, 42))
  })

  test('lastPage ends a walk, and progress is told', async () => {
    const told = []
    expect(
      await fetchAll(`${origin}/one`, { lastPage: 2, onProgress: (progress) => told.push(progress) }),
    ).toHaveLength(20)
    expect(told.at(-1)).toEqual({ pages: 2, items: 20, total: 42, totalPages: 5 })
  })
})

test.each([2, 50])('a total of %i that is not exact does not end the walk, or prolong it', async (total) => {
  const { origin } = await api(({ page = 0 }) => ({
    items: page < 5 ? [+page] : [],
    page: +page,
    max_page: total - 1,
    total,
    total_exact: false,
    last: page >= 4,
  }))
  expect(await fetchAll(origin)).toEqual(range(0, 4))
  expect(await fetchAll(`${origin}/?page={page}`, { firstPage: 0, total: (body) => body.total })).toEqual(range(0, 4))
})

/** An API that answers only when `width` requests are open at once, or the last one has come. */
async function gated(width, last, answer) {
  let waiting = []
  let most = 0
  const server = await api(async (params, res) => {
    const page = Number(params.page ?? 1)
    if (page > 1) {
      await new Promise((release) => {
        most = Math.max(most, waiting.push(release))
        if (waiting.length < width && page < last) return
        for (const one of waiting.reverse()) one()
        waiting = []
      })
    }
    return answer(page, res)
  })
  return { ...server, most: () => most }
}

test('pages are fetched side by side, and still come in order', async () => {
  const { origin, most, requests } = await gated(3, 10, (page) => ({ pages: 10, rows: [page] }))
  expect(await fetchAll(`${origin}/?page={page}`, { ...paged, concurrency: 3 })).toEqual(range(1, 10))
  expect([most(), requests.length]).toEqual([3, 10])
})

test('a last link tells the extent too', async () => {
  const { origin, most } = await gated(4, 9, (page, res) => {
    if (page < 9) res.setHeader('link', `</?page=${page + 1}&q=a,b>; rel="next", </?page=9&q=a,b>; rel="last"`)
    return [page]
  })
  expect([await fetchAll(origin), most()]).toEqual([range(1, 9), 4])
})

test('{offset} follows the items received, however unevenly they come', async () => {
  const { origin } = await api(({ offset }) => ({
    n: 30,
    rows: range(1, 30).slice(+offset, +offset + 2 + (offset % 3)),
  }))
  for (const total of [(body) => body.n, undefined]) {
    expect(await fetchAll(`${origin}/?offset={offset}`, { items: (body) => body.rows, total })).toEqual(range(1, 30))
  }
})

test('with no extent, the first empty page or 204 ends the walk', async () => {
  const { origin } = await api(({ page, end }, res) =>
    page < 4 ? { data: [+page] } : end ? res.writeHead(204).end() : { data: [] },
  )
  expect(await fetchAll(`${origin}/?page={page}`, { maxPages: 3 })).toEqual([1, 2, 3])
  expect(await fetchAll(`${origin}/?page={page}&end=1`)).toEqual([1, 2, 3])
})

test('firstPage, step and lastPage choose the positions', async () => {
  const { origin } = await api(numbered(99))
  expect(
    await fetchAll(`${origin}/?page={page}`, { ...paged, firstPage: 3, step: (page) => page * 2, lastPage: 30 }),
  ).toEqual([3, 6, 12, 24])
})

test('next gives a URL, or the value of {cursor}', async () => {
  const { origin } = await api(({ at = 'a&' }) => ({ results: [at], token: { 'a&': 'b+', 'b+': 'c' }[at] }))
  expect(await fetchAll(`${origin}/?at={cursor}`, { next: (body) => body.token })).toEqual(['a&', 'b+', 'c'])
  expect(await fetchAll(origin, { next: ({ token }) => token && `?at=${encodeURIComponent(token)}` })).toEqual([
    'a&',
    'b+',
    'c',
  ])
})

test('a slow onBatch holds the requests back, and its error ends the walk', async () => {
  const { origin, requests } = await api(numbered(1000))
  const onBatch = ([page]) => sleep(30).then(() => page === 3 && Promise.reject(new Error('disk full')))
  await expect(fetchAll(`${origin}/?page={page}`, { ...paged, onBatch })).rejects.toThrow('disk full')
  expect(requests.length).toBeLessThanOrEqual(3 + 4)
})

test.each(['leaving the loop', 'aborting'])('%s cancels what is in flight', async (how) => {
  const closings = []
  let onFull
  const full = new Promise((resolve) => (onFull = resolve))
  const { origin } = await api((params, res) => {
    if (params.page === '1') return numbered(99)(params)
    if (closings.push(once(res, 'close')) === 4) onFull()
    return new Promise(() => {})
  })
  const controller = new AbortController()
  const walk = (async () => {
    for await (const _ of walkItems(`${origin}/?page={page}`, { ...paged, signal: controller.signal })) {
      await full
      if (how !== 'aborting') break
      setTimeout(() => controller.abort(new Error('enough')))
    }
  })()
  await (how === 'aborting' ? expect(walk).rejects.toThrow('enough') : walk)
  expect(await Promise.all(closings)).toHaveLength(4)
})

test('each page has its items, body and response', async () => {
  const { origin } = await api((_, res) => res.setHeader('x-left', '9') && [1])
  const { value } = await walkPages(origin).next()
  expect({ items: value.items, body: value.body, 'x-left': value.response.headers.get('x-left') }).toEqual({
    items: [1],
    body: [1],
    'x-left': '9',
  })
})

test.each([
  ['http://127.0.0.1/', { concurency: 2 }, /no option "concurency"/],
  ['http://127.0.0.1/', { concurrency: 0 }, /from 1/],
  ['http://127.0.0.1/', { firstPage: 2 }, /need \{page\}/],
  ['/tracks', {}, /http or https URL/],
])('%s with %j is refused before any request', async (url, options, message) => {
  await expect(fetchAll(url, { ...options, fetch: () => expect.unreachable() })).rejects.toThrow(message)
})

test.each([
  ['offsets from 1', '{offset}', { firstPage: 1, total: (body) => body.total }, (at) => range(at, at + 9)],
  [
    'a {page} that steps by the size',
    '{page}',
    { firstPage: 0, step: (at) => at + 10, totalPages: () => 3 },
    (at) => range(at + 1, at + 10),
  ],
  ['a short page among offsets', '{offset}', { totalPages: () => 3 }, (at) => range(at + 1, at + (at === 10 ? 4 : 10))],
])('the extent is right with %s', async (_, placeholder, options, rowsAt) => {
  const { origin } = await api(({ at }) => ({ total: 21, data: rowsAt(+at).filter((n) => n <= 21) }))
  expect(await fetchAll(`${origin}/?at=${placeholder}`, options)).toEqual(range(1, 21))
})

test('lastPage holds where pages are found by links', async () => {
  const { origin } = await api(({ at = 1 }, res) => res.setHeader('link', `</?at=${+at + 1}>; rel=next`) && [+at])
  expect(await fetchAll(origin, { lastPage: 2 })).toEqual([1, 2])
})
