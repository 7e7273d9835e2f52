// Downloads a file that outgrows the sockets' buffers, at the pace of real readers, and checks each row of it.
import { setTimeout as rest } from 'node:timers/promises'
import { SALES, sale } from './database.js'
import { EXPORT_IDLE } from './lists.js'
import { chanceFor } from './requests.js'

const FRAMEWORKS = ['express', 'fastify', 'hono', 'koa']

/** A busy server must first fill the sockets' buffers, and only then does it wait for `exportIdle`. */
const STALL = EXPORT_IDLE * 10

/** How long each reader rests, in milliseconds, after each thousand rows; and the row at which it leaves. */
const READERS = {
  slow: { pause: () => 40 },
  stalling: { pause: (thousands) => (thousands === 1 ? STALL : 0) },
  leaving: { pause: () => 0, leavesAt: 2000 },
  'stalling, then leaving': { pause: (thousands) => (thousands === 1 ? STALL : 0), leavesAt: 1000 },
  quick: { pause: () => 0 },
}

const sales = Array.from({ length: SALES }, (_, i) => sale(i + 1))
const ORDERS = {
  id: sales,
  'amount,id': sales.toSorted((a, b) => a.amount - b.amount),
  '-amount,id': sales.toSorted((a, b) => b.amount - a.amount),
}

/** How each format writes a sale, with or without its shop. */
const LINES = {
  csv: ({ id, note, shop_id }, withShop) => `${id},${note}${withShop ? `,${shop_id}` : ''}\r`,
  ndjson: ({ id, note, shop_id }, withShop) =>
    JSON.stringify({ id, note, shop: withShop ? { id: shop_id } : undefined }),
}

/** Turns a number into a download, the same one in every run. Each twenty hold every reader on every framework. */
export function downloadFor(number) {
  const { pick } = chanceFor(`download ${number}`)
  const readers = Object.keys(READERS)
  const [format, sort, withShop] = [pick(Object.keys(LINES)), pick(Object.keys(ORDERS)), pick([false, false, true])]
  const fields = withShop ? 'id,note,shop.id&includes=shop' : 'id,note'
  return {
    path: `/${FRAMEWORKS[number % FRAMEWORKS.length]}/sales.${format}?sort=${sort}&fields=${fields}`,
    reader: readers[number % readers.length],
    lineAt: (row) => ORDERS[sort][row] && LINES[format](ORDERS[sort][row], withShop),
  }
}

/** Gives what became of a download, and throws if a row is wrong, missing or repeated. */
export async function download(origin, { path, reader, lineAt }) {
  const { pause, leavesAt } = READERS[reader]
  const response = await fetch(origin + path, { signal: AbortSignal.timeout(120_000) })
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`)
  let [rows, unfinished] = [0, '']
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    const lines = (unfinished + text).split('\n')
    unfinished = lines.pop()
    for (const line of lines) {
      if (line !== lineAt(rows++)) throw new Error(`A ${reader} reader's row ${rows} is wrong: ${line.slice(0, 40)}`)
      const ms = rows % 1000 === 0 ? pause(rows / 1000) : 0
      if (ms > 0) await rest(ms)
      if (rows === leavesAt) return 'downloads left'
    }
  }
  if (rows !== SALES || unfinished) throw new Error(`A ${reader} reader got ${rows} of ${SALES} rows.`)
  return 'whole downloads'
}
