import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'

/** What a reader would install to run the examples. They are linked, so that no driver is compiled again. */
const PACKAGES = [
  ...['knex', 'objection', 'kysely', 'drizzle-orm', 'better-sqlite3', 'graphql'],
  ...['express', 'fastify', 'hono', '@hono/node-server', 'koa', '@koa/router'],
  ...['@nestjs/common', '@nestjs/core', 'reflect-metadata', '@types/node', '@types/express'],
]

const NOT_SERVERS = ['graphql.js', 'copy-to-sqlite.js']

/** Starts a server, gives `use` the origin that it prints, and stops it. */
async function withServer(script, use) {
  const server = spawn(process.execPath, [script], { env: { ...process.env, PORT: '0' } })
  try {
    await use(
      await new Promise((done, fail) => {
        let output = ''
        for (const stream of [server.stdout, server.stderr])
          stream.on('data', (chunk) => {
            output += chunk
            const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(output) ?? []
            if (origin) done(origin)
          })
        server.on('close', () => fail(new Error(`${script} ended:\n${output}`)))
      }),
    )
  } finally {
    server.kill()
  }
}

/** Runs every example where it lies in a project that has installed the package, and looks for the manual there. */
export async function tryExamples(project) {
  for (const name of PACKAGES) {
    const link = join(project, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(resolve('node_modules', name), link, 'junction')
  }
  const installed = join(project, 'node_modules/pagewright')
  for (const file of ['CHANGELOG.md', ...readdirSync('docs').map((name) => `docs/${name}`)])
    assert.ok(existsSync(join(installed, file)), `The package lacks ${file}.`)

  const example = (name) => join(installed, 'examples', name)
  const node = (...args) => execFileSync(process.execPath, args, { cwd: project, encoding: 'utf8', stdio: 'pipe' })
  node(resolve('node_modules/typescript/bin/tsc'), '--project', example('nestjs'))

  const servers = readdirSync('examples').filter((name) => name.endsWith('.js') && !NOT_SERVERS.includes(name))
  for (const name of [...servers, 'nestjs/dist/main.js'])
    await withServer(example(name), async (origin) => {
      const { items } = await (await fetch(`${origin}/planets?sort=name&size=1`)).json()
      assert.equal(items?.[0].name, 'Earth', name)
    })
  await withServer(example('express.js'), (origin) =>
    assert.match(node(example('copy-to-sqlite.js'), `${origin}/planets`, 'copy.sqlite'), /Added 8 rows/),
  )
  assert.match(node(example('graphql.js')), /Helsinki/)
  console.log('The tarball holds the manual and the changelog, and its examples run.')
}
