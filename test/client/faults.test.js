import { fetchAll, WalkError } from 'pagewright/client'
import { expect, test } from 'vitest'
import { parseLinks } from '../../src/client/link-header.ts'
import { api } from '../support/apis.js'
import { range } from '../support/numbers.js'

const paged = { items: (body) => body.rows, totalPages: (body) => body.pages }
const failure = (...args) =>
  fetchAll(...args).then(
    () => expect.unreachable(),
    (error) => error,
  )

test.each([
  ['a 503', (res) => res.writeHead(503).end()],
  ['a 429', (res) => res.writeHead(429, { 'retry-after': new Date(0).toUTCString() }).end()],
  ['a dropped connection', (res) => res.destroy()],
  ['a body that is cut off', (res) => res.writeHead(200, { 'content-length': 99 }).write('{', () => res.destroy())],
  ['a time-out', () => new Promise(() => {})],
])('%s is retried', async (_, fail) => {
  let faults = 1
  const { origin } = await api(({ page }, res) =>
    page === '2' && faults-- > 0 ? fail(res) : { pages: 3, rows: [+page] },
  )
  expect(await fetchAll(`${origin}/?page={page}`, { ...paged, timeout: 1000 })).toEqual([1, 2, 3])
})

test('Retry-After holds back the other pages too', async () => {
  let until
  const early = []
  let onRefused
  const refused = new Promise((resolve) => (onRefused = resolve))
  async function noticing(...request) {
    const response = await fetch(...request)
    if (response.status !== 429) return response
    setImmediate(onRefused)
    return new Response(null, response)
  }
  const { origin } = await api(async ({ page }, res) => {
    if (page === '3' && !until) {
      until = Date.now() + 990
      return res.writeHead(429, { 'retry-after': '1' }).end()
    }
    // Page 2 frees a place for page 4, so it must not end before the client has met the refusal.
    if (page === '2') await refused
    else if (Date.now() < until) early.push(page)
    return { pages: 5, rows: [+page] }
  })
  const items = await fetchAll(`${origin}/?page={page}`, { ...paged, concurrency: 2, fetch: noticing })
  expect({ items, early }).toEqual({ items: range(1, 5), early: [] })
})

test('a page that keeps failing ends the walk after the pages before it, and says how to resume', async () => {
  let broken = true
  const { origin, requests } = await api(({ page }, res) =>
    page === '3' && broken ? res.writeHead(500).end('{"detail":"shard down"}') : { pages: 6, rows: [+page] },
  )
  const stored = []
  const options = { ...paged, firstPage: 0, retries: 1, onBatch: (items) => stored.push(...items) }
  const error = await failure(`${origin}/?page={page}`, options)
  expect(error).toBeInstanceOf(WalkError)
  expect(error).toMatchObject({
    status: 500,
    url: `${origin}/?page=3`,
    message: `GET ${origin}/?page=3 answered 500: "shard down". Resume with firstPage: 3`,
  })
  expect([stored, requests.filter(({ page }) => page === '3').length]).toEqual([[0, 1, 2], 2])

  broken = false
  const { url, ...position } = error.resume
  await fetchAll(url, { ...options, ...position })
  expect(stored).toEqual(range(0, 5))
})

test.each([
  ['a 404, at once', (res) => res.writeHead(404).end('no such list'), {}, /404: "no such list"/],
  ['HTML', (res) => res.end('<h1>Sign in</h1>'), {}, /not JSON: "<h1>Sign in/],
  ['no items', () => ({ error: 'quota' }), {}, /items cannot be found.*quota/],
  ['items that are no array', () => ({}), { items: (body) => body.rows }, /gave no array/],
  ['a function that throws', () => ({}), { items: (body) => body.a.b }, /`items` function failed/],
  ['an unknown way of paging', () => ({ items: [1], nextPageToken: 'x' }), {}, /whether more pages follow/],
  [
    'a pointer that nothing follows',
    () => ({ rows: [1], meta: { next: '/2' } }),
    { items: paged.items },
    /whether more pages follow/,
  ],
  [
    'an error with status 200',
    () => ({ data: [], error: 'slow down' }),
    { next: () => null },
    /holds an error.*slow down/,
  ],
  ['a total with no way on', () => ({ pages: 2, rows: [1] }), paged, /more, but not where/],
  ['a wait of hours', (res) => res.writeHead(429, { 'retry-after': '7200' }).end(), {}, /Retry-After: 7200/],
  ['a link to itself', (res) => res.setHeader('link', '</>; rel=next') && [1], {}, /read before/],
])('%s is an error that names the URL', async (_, answer, options, message) => {
  const { origin, requests } = await api((_params, res) => answer(res))
  const error = await failure(origin, options)
  expect({ url: error.url, message: error.message, requests: requests.length }).toEqual({
    url: `${origin}/`,
    message: expect.stringMatching(message),
    requests: 1,
  })
})

test('a walk by {cursor} resumes', async () => {
  let faults = 1
  const { origin } = await api(({ at = 1 }, res) =>
    at === '2' && faults-- ? res.writeHead(400).end() : { data: [+at], token: at < 3 && `${+at + 1}` },
  )
  const next = (body) => body.token
  const { url, ...position } = (await failure(`${origin}/?at={cursor}`, { next })).resume
  expect(await fetchAll(url, { next, ...position })).toEqual([2, 3])
})

test('an API that ignores its page does not walk for ever', async () => {
  const { origin } = await api(({ ours }) => (ours ? { items: [1], page: 0, last: false } : [1]))
  expect((await failure(`${origin}/?p={page}`)).message).toMatch(/seems to ignore/)
  expect((await failure(`${origin}/?ours=1`)).message).toMatch(/gave page 0 for page 1/)
})

test('reaching maxPages with more to come is an error, and asks for no more', async () => {
  const { origin, requests } = await api(({ page }) => ({ pages: 9, rows: [+page] }))
  expect(await failure(`${origin}/?page={page}`, { ...paged, maxPages: 3 })).toMatchObject({
    resume: { firstPage: 4 },
    message: expect.stringMatching(/maxPages/),
  })
  expect(requests).toHaveLength(3)
})

test.each(['link', 'redirect'])('a %s to another origin is not followed', async (kind) => {
  const other = await api(() => [])
  const { origin } = await api((_, res) =>
    kind === 'link'
      ? res.setHeader('link', `<${other.origin}>; rel="next"`) && [1]
      : res.writeHead(302, { location: other.origin }).end(),
  )
  expect((await failure(origin, { headers: { 'x-api-key': 'k' } })).message).toMatch(/another origin/)
  expect(other.requests).toEqual([])
})

test('a redirect within the origin keeps the headers', async () => {
  const { origin } = await api(({ moved }, res, req) =>
    moved ? [req.headers['x-api-key']] : res.writeHead(308, { location: '/v2?moved=1' }).end(),
  )
  expect(await fetchAll(origin, { headers: { 'x-api-key': 'k' } })).toEqual(['k'])
})

test.each([
  ['</a?x=1,2;3>; rel="next", </b>; rel=last', { next: '/a?x=1,2;3', last: '/b' }],
  ['</a>; title="x, <y>; rel=\\"next\\""; REL="Prev first"', { prev: '/a', first: '/a' }],
  ['</a>; rel="next"; anchor="#c", </b>;rel=next, </c>; rel=next', { next: '/b' }],
  ['nonsense, <unclosed; rel=next', {}],
])('Link: %s', (header, expected) => {
  expect(Object.fromEntries(parseLinks(header))).toEqual(expected)
})
