import { once } from 'node:events'
import { connect } from 'node:net'
import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { serveOnEachFramework } from '../support/frameworks.js'
import { ids } from '../support/numbers.js'
import { getJson } from '../support/servers.js'
import { products } from '../support/shop.js'

const list = defineList({ fields: { id: 'integer', name: 'string' }, search: ['name'] })
const servers = await serveOnEachFramework({
  '/': [list, () => fromArray(products)],
  '/hasty': [list.with({ limits: { bodyTime: 300 } }), () => fromArray(products)],
})

const JSON_BODY = '{"filters":["name","like","éclair"]}'
const utf16 = (text) => Buffer.from(text, 'utf16le')

// An app's own body parser reads first, and answers by its own rules.
describe.each(servers.filter(([name]) => !name.includes('parsers')))('%s', (_, origin) => {
  const post = (body, type) => getJson(origin, { method: 'POST', body, headers: { 'content-type': type } })

  /** Sends bytes as they are, and gives all that comes back until the server closes. */
  async function raw(bytes) {
    const socket = connect(new URL(origin).port, '127.0.0.1')
    const chunks = []
    socket.on('data', (chunk) => chunks.push(chunk)).write(bytes)
    await once(socket, 'close')
    return Buffer.concat(chunks).toString()
  }

  test.each([
    ['a byte-order mark', `\ufeff${JSON_BODY}`, 'application/json'],
    ['UTF-16 with a mark', utf16(`\ufeff${JSON_BODY}`), 'application/json'],
    ['big-endian UTF-16 with none', utf16(JSON_BODY).swap16(), 'application/json'],
    ['declared Latin-1', Buffer.from(JSON_BODY, 'latin1'), 'application/json; charset=ISO-8859-1'],
    ['a Latin-1 form', 'search=%E9clair', 'application/x-www-form-urlencoded; charset=iso-8859-1'],
    ['an unencoded form and a newline', 'filters=["name","like","éclair"]\r\n', 'application/x-www-form-urlencoded'],
    ['JSON labelled as a form', JSON_BODY, 'application/x-www-form-urlencoded'],
    ['JSON labelled as text', JSON_BODY, 'text/plain'],
    ['spaces round names', '{" filters ":[" name "," LIKE ","éclair"]," sort":" -name , id "}', 'application/json'],
  ])('a body with %s gives the clean result', async (_, body, type) => {
    expect(ids((await post(body, type)).items)).toEqual([4])
  })

  test.each([
    ['undeclared Latin-1', Buffer.from(JSON_BODY, 'latin1'), 'application/json', /name its charset/],
    ['an unknown charset', JSON_BODY, 'application/json; charset=klingon', /klingon/],
    ['curly quotes', '{“size”:1}', 'application/json', /curly quotes/],
    ['curly quotes in a pasted filter', 'filters=[“id”,1]', 'application/x-www-form-urlencoded', /curly quotes/],
    ['single quotes', "{'size':1}", 'application/json', /single quotes/],
    ['XML', '<size>1</size>', 'application/xml', /application\/xml/],
  ])('a body with %s is refused with the cause', async (_, body, type, cause) => {
    expect(await post(body, type)).toMatchObject({ status: 400, detail: expect.stringMatching(cause) })
  })

  test('a URL with unencoded brackets and quotes gives the clean result, and Latin-1 escapes are refused', async () => {
    const get = (query) => raw(`GET /?${query} HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n`)
    expect(await get('filters=["name","like","%C3%A9clair"]&fields=id')).toContain('"items":[{"id":4}]')
    expect(await get('search=%E9clair')).toMatch(/^HTTP\/1.1 400[\s\S]*not UTF-8/)
  })

  test('a body that never ends is refused, and its connection closed', async () => {
    const answer = await raw(
      'POST /hasty HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: 99\r\n\r\n{"size"',
    )
    expect(answer).toMatch(/^HTTP\/1.1 400[\s\S]*did not arrive within 300 ms/)
    expect((await getJson(origin)).total).toBe(7)
  })

  test('a client that leaves in mid-body does no harm', async () => {
    const socket = connect(new URL(origin).port, '127.0.0.1')
    socket
      .end('POST / HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: 99\r\n\r\n{"size"')
      .resume()
    await once(socket, 'close')
    expect((await getJson(origin)).total).toBe(7)
  })
})

test('a URL with unencoded accents gives the clean result', async () => {
  expect(ids((await paginate(fromArray(products), '/?search=éclair', { list })).items)).toEqual([4])
})
