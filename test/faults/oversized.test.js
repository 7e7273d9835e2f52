import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { describe, expect, test } from 'vitest'
import { range } from '../support/numbers.js'
import { getJson, launch } from '../support/servers.js'

const origin = await launch(['--max-old-space-size=64', 'test/faults/server.js'])
const nested = (depth, core = '["id",1]') => '['.repeat(depth) + core + ']'.repeat(depth)
const json = JSON.stringify

test('a form of a million plus signs is read in a 24 MB heap', async () => {
  const source = `import { defineList, parseQuery } from 'pagewright'
    const request = new Request('http://localhost/', { method: 'POST', body: 'size=7' + '+'.repeat(1e6) })
    console.log((await parseQuery(request, defineList({ fields: { id: 'integer' } }))).size + '')`
  const flags = ['--max-old-space-size=24', '--input-type=module', '--eval', source]
  expect((await promisify(execFile)(process.execPath, flags)).stdout).toBe('7\n')
})

describe.each(['express', 'fastify', 'hono', 'koa'])('%s, with a 64 MB heap', (framework) => {
  const post = (list, body, init) => getJson(`${origin}/${framework}/${list}`, { method: 'POST', body, ...init })

  test.each([
    ['body', json({ pad: 'x'.repeat(10 * 2 ** 20) }), /larger than/],
    ['filters', json({ filters: ['name', 'x'.repeat(640 * 1024)] }), /too many bytes/],
    ['nesting', `{"filters":${nested(160)}}`, /nesting/],
    ['conditions', json({ filters: range(1, 2000).map((id) => ['id', id]) }), /too many conditions/],
    ['values', json({ filters: ['id', Array(20_000).fill(1)] }), /too many values/],
    ['sortKeys', json({ sort: range(0, 99).map((i) => `f${i}`) }), /too many keys/],
    ['searchLength', json({ search: 'x'.repeat(10_000) }), /too many characters/],
    ['searchWords', json({ search: 'x '.repeat(200) }), /too many words/],
    ['includedRows', json({ size: 100, includes: 'peers' }), /more than the 10000 rows/],
    ['offset', json({ page: 10_000 }), /at most 10000/],
  ])('ten times the limit on %s is refused', async (_, body, detail) => {
    expect(await post('nodes', body)).toMatchObject({ code: 'limit_exceeded', detail: expect.stringMatching(detail) })
  })

  test('a body of unstated length is refused once it passes the limit', async () => {
    const chunks = range(1, 160).map(() => new Uint8Array(2 ** 16).fill(32))
    expect(await post('nodes', ReadableStream.from(chunks), { duplex: 'half' })).toMatchObject({
      code: 'limit_exceeded',
    })
  })

  // Each is just within the body's limit. Quadratic work on any of them would not end.
  const fill = (unit) => unit.repeat(Math.floor(1_000_000 / unit.length))
  test.each([
    ['nodes', 'deep JSON', `{"filters":${nested(200_000)}}`],
    ['nodes', 'commas', `sort=${fill(',')}x`],
    ['nodes', 'spaces', `sort=id${fill('+')}x`],
    ['nodes', 'dots', `fields=${fill('.')}`],
    ['nodes', 'digits', `page=${fill('9')}`],
    ['nodes', 'percent signs', `search=${fill('%')}`],
    ['nodes', 'one param again and again', `${fill('size=1000000&')}size=1`],
    ['feed', 'a cursor', `after=${fill('A')}`],
    ['table', 'brackets', `columns${fill('[0]')}=1`],
    ['table', 'a regular expression', `search[regex]=true&search[value]=^${fill('\\')}`],
    ['table', 'open brackets', `order[0][column]=0&columns[0][data]=${fill('[')}`],
    ['table', 'nested criteria', `{"searchBuilder":${'{"criteria":['.repeat(60_000)}${']}'.repeat(60_000)}}`],
  ])('%s refuses a megabyte of %s', async (list, _, body) => {
    const reply = await post(list, body)
    expect(reply.detail ?? reply.error).toMatch(/^.{10,600}$/)
    expect(reply.status ?? 400).toBe(400)
  })

  test("a client's index allocates nothing, and its keys pollute nothing", async () => {
    const huge = 'columns[4294967294][data]=id&order[99999999][column]=4294967294&order[99999999][dir]=desc&length=1'
    expect((await post('table', huge)).data[0].id).toBe(2000)
    for (const key of [
      '__proto__[x]',
      'columns[__proto__][x]',
      'columns[constructor][prototype][x]',
      'order[0][__proto__][x]',
    ])
      await post('table', `${key}=1`)
    await post('table', '{"columns":{"__proto__":{"x":1}},"__proto__":{"x":1}}')
    expect((await getJson(`${origin}/health`)).polluted).toEqual([])
  })
})
