import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { Agent, get } from 'node:http'
import { race } from './measure.js'

const [CONNECTIONS, BURST] = [8, 400]
const QUERY = '?page=2&size=20&sort=updated_at'

/** Requests a second through the library and through the plain handler, from a server in a process of its own. */
export async function raceHttp(engine, framework, execArgv = []) {
  const server = fork(new URL('server.js', import.meta.url), [engine, framework], { execArgv })
  const [origin] = await once(server, 'message')
  const agent = new Agent({ keepAlive: true })
  const request = (url) =>
    new Promise((resolve, reject) => {
      get(url, { agent }, (response) =>
        response.statusCode === 200
          ? response.resume().on('end', resolve)
          : reject(new Error(`${url}: ${response.statusCode}`)),
      ).on('error', reject)
    })
  const burst = (path) => () =>
    Promise.all(
      Array.from({ length: CONNECTIONS }, async () => {
        for (let i = 0; i < BURST / CONNECTIONS; i++) await request(origin + path + QUERY)
      }),
    )
  try {
    const essence = async (path) => {
      const { items, total } = await (await fetch(origin + path + QUERY)).json()
      return [items.map((item) => item.name), total]
    }
    assert.deepEqual(await essence('/pagewright'), await essence('/plain'))
    const contenders = { pagewright: burst('/pagewright'), plain: burst('/plain') }
    await race(contenders, { seconds: 3 })
    const { pagewright, plain } = await race(contenders, { seconds: 12 })
    return { pagewright: (BURST * 1000) / pagewright, plain: (BURST * 1000) / plain }
  } finally {
    agent.destroy()
    server.disconnect()
  }
}
