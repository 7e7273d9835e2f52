import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll } from 'vitest'

const closers = []
afterAll(() => Promise.all(closers.map((close) => close())))

/** Serves a request listener or a Fastify app on loopback until the test file ends, and gives its origin. */
export async function serve(app) {
  if (app.ready) await app.ready()
  const server = app.server ?? createServer(app)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  closers.push(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

/** Runs a Node script until the test file ends, and gives the first origin that it prints. */
export function launch(script, env = {}) {
  const child = spawn(process.execPath, [script].flat(), { env: { ...process.env, PORT: '0', ...env } })
  closers.push(() => child.kill())
  return new Promise((resolve, reject) => {
    let output = ''
    const listen = (chunk) => {
      output += chunk
      const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(output) ?? []
      if (origin) resolve(origin)
    }
    child.stdout.on('data', listen)
    child.stderr.on('data', listen)
    child.on('exit', () => reject(new Error(`${script} ended:\n${output}`)))
  })
}

export const getJson = async (url, init) => (await fetch(url, init)).json()
