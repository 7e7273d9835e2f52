// A download is whole or its client sees it fail, whatever carries it.
import { spawn } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { get } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { defineList, exportList, fromArray } from 'pagewright'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { APPS, serveExport } from '../support/export-apps.js'
import { hasNginx } from '../support/nginx-program.js'
import { range } from '../support/numbers.js'
import { serve } from '../support/servers.js'

// Text that compresses badly, so that a compressor has passed some of it on before the failure.
const rows = range(1, 3000).map((id) => ({ id, text: crypto.randomUUID().repeat(2) + crypto.randomUUID() }))
const list = defineList({ fields: { id: 'integer', text: 'string' } })
const base = () => fromArray(rows)
const WHOLE = `id,text\r\n${rows.map(({ id, text }) => `${id},${text}\r\n`).join('')}`
const GZIP = { 'accept-encoding': 'gzip' }

// Hono's server logs each failed stream.
beforeEach(() => {
  const logging = vi.spyOn(console, 'error').mockImplementation(() => {})
  return () => logging.mockRestore()
})

/** Collects a body. It rejects only if the transport reports a failure, whatever the bytes are. */
async function collect(stream, onBytes) {
  const chunks = []
  for await (const chunk of stream) onBytes(chunks.push(chunk))
  return Buffer.concat(chunks)
}

async function overHttp1(target, onBytes) {
  const [response] = await once(get({ ...target, headers: GZIP, agent: false }), 'response')
  return { encoding: response.headers['content-encoding'], bytes: await collect(response, onBytes) }
}

async function overHttp2(origin, onBytes) {
  const session = connectHttp2(origin)
  onTestFinished(() => session.destroy())
  const stream = session.request(GZIP)
  const chunks = []
  stream.on('data', (chunk) => onBytes(chunks.push(chunk)))
  const [[headers]] = await Promise.all([once(stream, 'response'), once(stream, 'close')])
  return { encoding: headers['content-encoding'], bytes: Buffer.concat(chunks) }
}

async function overHttp10(origin, onBytes) {
  const socket = connect({ port: new URL(origin).port, host: '127.0.0.1', allowHalfOpen: true })
  onTestFinished(() => socket.destroy())
  const chunks = []
  socket.on('data', (chunk) => onBytes(chunks.push(chunk)))
  socket.write('GET / HTTP/1.0\r\nHost: localhost\r\nAccept-Encoding: gzip\r\n\r\n')
  await once(socket, 'end')
  // Node takes a reset that comes with the last bytes for an end. Only after a reset does a first write fail.
  await new Promise((resolve, reject) =>
    socket.on('error', reject).write('\r\n', (error) => (error ? reject(error) : resolve())),
  )
  const reply = Buffer.concat(chunks)
  const at = reply.indexOf('\r\n\r\n')
  return { encoding: /^content-encoding: (\w+)/im.exec(reply.subarray(0, at))?.[1], bytes: reply.subarray(at + 4) }
}

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pagewright-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Through nginx that speaks HTTP/1.0 to the app, as it does by default. */
async function throughNginx(origin, onBytes) {
  const folder = temporaryFolder()
  const socketPath = join(folder, 'nginx.sock')
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`)
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {}
    http { access_log off; ${temporary.join(' ')} server { listen unix:${socketPath}; location / { proxy_http_version 1.0; proxy_pass ${origin}; } } }`,
  )
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'ignore' })
  onTestFinished(() => void nginx.kill())
  await vi.waitFor(async () => {
    const probe = connect(socketPath)
    await once(probe, 'connect').finally(() => probe.destroy())
  }, 60_000)
  return overHttp1({ socketPath }, onBytes)
}

const TRANSPORTS = [
  {
    name: 'HTTP/1.1',
    read: (origin, onBytes) => overHttp1({ host: '127.0.0.1', port: new URL(origin).port }, onBytes),
  },
  { name: 'HTTP/2', read: overHttp2, http2: true },
  { name: 'HTTP/1.0', read: overHttp10 },
  { name: 'nginx', read: throughNginx, needsNginx: true },
  { name: 'nginx and a Unix socket', read: throughNginx, needsNginx: true, unix: true },
]

describe.each(TRANSPORTS)('over $name', ({ read, http2, needsNginx, unix }) => {
  // Express does not run on Node's HTTP/2 server.
  const apps = APPS.filter((app) => !http2 || app !== 'Express')

  describe.skipIf(needsNginx && !hasNginx).each([false, true])('with compression %s', (compress) => {
    const start = (app, map) =>
      serveExport(app, {
        list,
        base,
        options: { bom: false, map },
        compress,
        http2,
        path: (unix && join(temporaryFolder(), 'app.sock')) || undefined,
      })

    test.each(apps)('%s sends the whole file', async (app) => {
      const { encoding, bytes } = await read(await start(app), () => {})
      // Hono does not compress a response that names its own Transfer-Encoding.
      expect(encoding).toBe(compress && !(unix && app.includes('Hono')) ? 'gzip' : undefined)
      expect(String(encoding ? gunzipSync(bytes) : bytes)).toBe(WHOLE)
    })

    test.each(apps)('%s shows the client a failure midway', async (app) => {
      const client = new EventEmitter()
      const begun = once(client, 'bytes')
      const map = (row) => (row.id === 2500 ? begun.then(() => Promise.reject(new Error('This row fails.'))) : row)
      await expect(read(await start(app, map), () => client.emit('bytes'))).rejects.toMatchObject({
        code: expect.stringMatching(/^(ECONNRESET|ERR_HTTP2_STREAM_ERROR)$/),
      })
    })
  })
})

test('an app that reads the file itself can still answer its failure over HTTP/1.0', async () => {
  const map = (row) => (row.id === 2500 ? Promise.reject(new Error('This row fails.')) : row)
  const origin = await serve(async (req, res) => {
    const file = await exportList(base(), req, { list, map })
    res.end(await text(file.body).catch((error) => error.message))
  })
  expect(String((await overHttp10(origin, () => {})).bytes)).toBe('This row fails.')
})

test('a second batch that fails at once fails only after a server has stopped reading ahead', async () => {
  const map = (row) => (row.id === 1500 ? Promise.reject(new Error('This row fails.')) : row)
  const reader = (await exportList(base(), '', { list, map })).body.getReader()
  await reader.read()
  const second = reader.read()
  // Version 1 of @hono/node-server waits this long, and would send the first batch as a whole file.
  const readAhead = new Promise((resolve) => setTimeout(resolve, 0, 'still open'))
  expect(await Promise.race([second, readAhead])).toBe('still open')
  await expect(second).rejects.toThrow('This row fails.')
})
