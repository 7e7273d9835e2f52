import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { fetchAll, walkItems } from 'pagewright/client'
import { race } from './measure.js'

async function withApi({ pages, size, delay }, work) {
  const server = createServer((req, res) => {
    const page = Number(req.url.split('=')[1])
    const data = Array.from({ length: size }, (_, i) => ({
      id: (page - 1) * size + i,
      name: `Item ${i} of page ${page}`,
    }))
    setTimeout(() => res.end(JSON.stringify({ pages, data })), delay)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  try {
    return await work(`http://127.0.0.1:${server.address().port}/?page={page}`)
  } finally {
    server.close().closeAllConnections()
  }
}

const totalPages = (body) => body.pages

/** The milliseconds to fetch 200 pages that take 20 ms each. */
export const raceClient = () =>
  withApi({ pages: 200, size: 20, delay: 20 }, async (url) => {
    async function loop() {
      const items = []
      for (let page = 1, pages = 1; page <= pages; page++) {
        const body = await (await fetch(url.replace('{page}', page))).json()
        items.push(...body.data)
        pages = body.pages
      }
      return items
    }
    const pagewright = () => fetchAll(url, { totalPages, concurrency: 8 })
    assert.deepEqual(await pagewright(), await loop())
    return race({ pagewright, loop }, { least: 3 })
  })

/** The megabytes of live heap at each tenth of a walk over a million items. */
export const clientHeap = () =>
  withApi({ pages: 1000, size: 1000, delay: 0 }, async (url) => {
    const samples = []
    for await (const { id } of walkItems(url, { totalPages, concurrency: 8 })) {
      if (id % 100_000 !== 99_999) continue
      globalThis.gc()
      samples.push(process.memoryUsage().heapUsed / 2 ** 20)
    }
    return samples
  })
