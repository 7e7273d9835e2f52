// Sends good and damaged requests to a server of its own, on each database, while readers download large files. It fails
// on a 5xx, a refusal of a good request, a file that is not whole, a connection that is not given back, or memory that
// grows.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { engines } from './data.js'
import { round } from './measure.js'
import { withDatabase } from './soak/database.js'
import { download, downloadFor } from './soak/downloads.js'
import { requestFor } from './soak/requests.js'

const REQUESTS = Number(process.env.REQUESTS ?? 20_000)
const [ROUNDS, WARM_UP_ROUNDS, CONNECTIONS] = [10, 4, 8]
// In each round, all at once. That is more than the five that a pool of ten lets run, so some wait their turn.
const DOWNLOADS = 8

let cursor = ''

/** Gives what became of a request, and throws if that is not allowed. */
async function send(origin, { path, init, isExport, isDamaged, leaves }) {
  const signal = AbortSignal.timeout(leaves === 'at once' ? 5 : 60_000)
  if (leaves === 'at once') {
    const reading = fetch(origin + path, { ...init, signal }).then((response) => response.text())
    return reading.then(
      () => 'hang-ups',
      (error) => (signal.aborted ? 'hang-ups' : Promise.reject(error)),
    )
  }
  const response = await fetch(origin + path, { ...init, signal })
  if (isExport && response.ok) {
    for await (const _chunk of response.body) if (leaves) return 'abandoned exports'
    return 'exports'
  }
  const reply = await response.json()
  if (reply.next_cursor && !isDamaged) cursor = reply.next_cursor
  // DataTables wants its refusals as a 200.
  if (response.ok && !reply.error) return 'pages'
  if (isDamaged && response.status < 500) return 'refusals'
  throw new Error(`${response.status} ${JSON.stringify(reply)}`)
}

/** Gives all that went wrong. */
async function soak(engine, server) {
  const ended = once(server, 'exit').then(() => Promise.reject(new Error('The server ended.')))
  const answer = async () => (await Promise.race([once(server, 'message'), ended]))[0]
  const origin = await answer()
  const [outcomes, problems, memories] = [{}, [], []]
  let [sent, health] = [0]
  cursor = ''

  async function tally(label, attempt) {
    const outcome = await attempt.catch((error) => {
      problems.push(`${label}\n  ${error.message} ${error.cause ?? ''}`)
      return 'failures'
    })
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1
  }

  async function sendUpTo(end) {
    while (sent < end) {
      const request = requestFor(sent++, cursor)
      await tally(`${request.path} ${request.init.body ?? ''}`, send(origin, request))
    }
  }

  for (let i = 1; i <= ROUNDS; i++) {
    const files = Array.from({ length: DOWNLOADS }, (_, n) => downloadFor(i * DOWNLOADS + n))
    await Promise.all([
      ...files.map((file) => tally(file.path, download(origin, file))),
      ...Array.from({ length: CONNECTIONS }, () => sendUpTo((REQUESTS * i) / ROUNDS)),
    ])
    server.send('health')
    health = await answer()
    problems.push(
      ...health.faults,
      ...health.leaks.map((leak) => `Still held after round ${i}: ${JSON.stringify(leak)}`),
    )
    memories.push(health.memory)
    if (health.leaks.length > 0) break
  }
  if (memories.at(-1) > memories[WARM_UP_ROUNDS - 1] * 1.1)
    problems.push('Memory grew by over a tenth after warming up.')
  if (health.cutShort === 0) problems.push('No export was still running when its reader left.')
  if (health.resumed === 0) problems.push('No export had to resume after its reader stalled.')

  console.log(`${engine}:`, outcomes, `\n  Exports that the server had to cut short: ${health.cutShort}`)
  console.log(`  Whole downloads that resumed after a stall: ${health.resumed}`)
  console.log(`  Live memory after each ${REQUESTS / ROUNDS} requests, in MB: ${memories.map(round).join(', ')}`)
  return problems
}

const chosen = process.argv.slice(2)
const unknown = chosen.find((name) => !engines.includes(name))
if (unknown) throw new Error(`There is no database "${unknown}". These are set up: ${engines.join(', ')}.`)

for (const engine of chosen.length > 0 ? chosen : engines) {
  const problems = await withDatabase(engine, (settings) => {
    const env = { ...process.env, KNEX_SETTINGS: JSON.stringify(settings) }
    const server = fork(new URL('soak/server.js', import.meta.url), { execArgv: ['--expose-gc'], env })
    return soak(engine, server).finally(() => server.kill())
  })
  for (const problem of problems.slice(0, 30)) console.error(problem)
  if (problems.length > 0) {
    console.error(`${problems.length} problems on ${engine}.`)
    process.exitCode = 1
  }
}
