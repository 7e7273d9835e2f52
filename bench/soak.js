// Sends 50,000 good and bad requests to a server of its own. It fails on any 5xx, or if the live heap grows.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { round } from './measure.js'

const [REQUESTS, ROUNDS, CONNECTIONS] = [50_000, 10, 8]

const server = spawn(
  process.execPath,
  ['--expose-gc', fileURLToPath(new URL('../test/faults/server.js', import.meta.url))],
  { stdio: ['ignore', 'pipe', 'inherit'] },
)
process.on('exit', () => server.kill())
const origin = String((await once(server.stdout, 'data'))[0]).trim()

let cursor = ''
const KINDS = [
  (n) => [`nodes?page=${n % 190}&sort=-name`],
  (n) => [`nodes?search=node ${n % 999}&includes=children&fields=id`],
  (n) => [`cached?filters=["id",">",${n % 200}]`],
  (n) => ['nodes', JSON.stringify({ filters: ['children', 'any', ['id', '<', n]] })],
  () => [`feed?sort=name&after=${cursor}`],
  (n) => ['table', `draw=${n}&columns[0][data]=name&order[0][column]=0&order[0][dir]=asc&search[value]=${n % 99}`],
  (n) => [`nodes?sort=field${n}`],
  (n) => [`nodes?filters=["id",${n}`],
  (n) => [`feed?after=${n.toString(36)}`],
  (n) => ['nodes', `{"size":${'['.repeat(n % 500)}`],
  (n) => ['table', `columns[${n}][data]=x&order[0][column]=${n}`],
]

const statuses = {}
let sent = 0

async function send(n) {
  const [path, body] = KINDS[n % KINDS.length](n)
  const response = await fetch(`${origin}/${n % 2 ? 'express' : 'fastify'}/${path}`, body && { method: 'POST', body })
  const reply = await response.json()
  if ('next_cursor' in reply) cursor = reply.next_cursor ?? ''
  statuses[response.status] = (statuses[response.status] ?? 0) + 1
}

const heaps = []
for (let i = 1; i <= ROUNDS; i++) {
  await Promise.all(
    Array.from({ length: CONNECTIONS }, async () => {
      while (sent < (REQUESTS * i) / ROUNDS) await send(sent++)
    }),
  )
  heaps.push((await (await fetch(`${origin}/health`)).json()).heap / 2 ** 20)
}

console.log('Replies by status:', statuses)
console.log(`Live heap after each ${REQUESTS / ROUNDS} requests, in MB: ${heaps.map(round).join(', ')}`)
assert.deepEqual(Object.keys(statuses), ['200', '400'])
assert.ok(heaps.at(-1) < heaps[1] * 1.1, 'The heap grew by more than a tenth after warming up.')
process.exit()
