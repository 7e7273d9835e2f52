import { defineList, fromArray, jsonApi, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { serveOnEachFramework } from '../support/frameworks.js'

const TYPE = 'application/vnd.api+json'
const EXT = `${TYPE}; ext="https://example.com/a,b"`
const plain = defineList({ fields: { id: 'integer' } })
const list = plain.with({ protocol: jsonApi({ type: 'things' }) })
const base = () => fromArray([{ id: 1 }])

describe.each(await serveOnEachFramework({ '/': [list, base], '/plain': [plain, base] }))('on %s', (_, origin) => {
  test.each([
    ['Accept', '*/*', 200],
    ['Accept', `${TYPE};q=0.5`, 200],
    ['Accept', `${TYPE}; profile="https://example.com/a;b=c"`, 200],
    ['Accept', `${EXT}, ${TYPE}`, 200],
    ['Accept', EXT, 406],
    ['Accept', `${TYPE.toUpperCase()}; charset=utf-8, */*`, 406],
    ['Accept', `${TYPE};q=0`, 406],
    ['Content-Type', TYPE, 200],
    ['Content-Type', 'application/json; charset=utf-8', 200],
    ['Content-Type', `${TYPE}; ext=""`, 200],
    ['Content-Type', EXT, 415],
    ['Content-Type', `${TYPE}; charset=utf-8`, 415],
  ])('%s: %s is answered with %i', async (header, value, status) => {
    const response = await fetch(origin, { headers: { [header]: value } })
    expect(response.status).toBe(status)
    expect(response.headers.get('content-type')).toBe(TYPE)
    expect(await response.json()).toMatchObject(
      status === 200 ? { data: [{ id: '1' }] } : { errors: [{ status: String(status), source: { header } }] },
    )
  })

  test('a posted body with an extension is a 415', async () => {
    expect((await fetch(origin, { method: 'POST', body: '{}', headers: { 'content-type': EXT } })).status).toBe(415)
  })

  test('another protocol does not negotiate', async () => {
    expect((await fetch(`${origin}/plain`, { headers: { accept: EXT } })).status).toBe(200)
  })
})

test('with no adapter, the error has the status', async () => {
  const request = new Request('http://localhost/', { headers: { accept: EXT } })
  await expect(paginate(base(), request, { list })).rejects.toMatchObject({ status: 406, code: 'not_acceptable' })
})
