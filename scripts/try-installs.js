// Installs the package in empty projects, from a tarball and from git, and serves a page from each.
// The git install takes the last commit. It needs PG_URL and MYSQL_URL, and creates nothing in either database.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

const { PG_URL, MYSQL_URL } = process.env
assert.ok(PG_URL && MYSQL_URL, 'Set PG_URL and MYSQL_URL.')

const root = mkdtempSync(join(tmpdir(), 'pagewright-install-'))
process.on('exit', () => rmSync(root, { recursive: true, force: true }))
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })

const SERVE = {
  express: `
    const app = express()
    app.get('/', adapter.listRoute(list, base))
    const server = await new Promise((resolve) => { const it = app.listen(0, '127.0.0.1', () => resolve(it)) })`,
  fastify: `
    const app = fastify()
    await app.register(adapter.pagination)
    app.get('/', { config: { pagination: list } }, (request) => core.paginate(base(), request))
    await app.listen({ port: 0, host: '127.0.0.1' })
    const { server } = app`,
}

function program(framework, client, connection, load) {
  const whole = {
    core: 'pagewright',
    adapter: `pagewright/${framework}`,
    graphql: 'pagewright/graphql',
    walker: 'pagewright/client',
  }
  return `
    ${Object.entries(whole)
      .map(([name, from]) => load(name, from, true))
      .join('\n')}
    ${['knex', framework].map((name) => load(name, name, false)).join('\n')}
    async function main() {
      const db = knex(${JSON.stringify({ client, connection })})
      const list = core.defineList({ fields: { id: 'integer' } })
      const base = () => db.from(db.raw('(select 1 as id union select 2 union select 3) t'))
      ${SERVE[framework]}
      const items = await walker.fetchAll('http://127.0.0.1:' + server.address().port + '/?size=2&sort=-id')
      console.log(JSON.stringify([items, (await graphql.connection(base(), { last: 1 }, { list })).nodes]))
      process.exit()
    }
    main()`
}

const LOADERS = {
  'app.mjs': (name, from, whole) => `import ${whole ? '* as ' : ''}${name} from '${from}'`,
  'app.cjs': (name, from) => `const ${name} = require('${from}')`,
}

const typed = (framework) => `
  import { dataTables, defineList, describeList, type Item } from 'pagewright'
  import { buildQuery } from 'pagewright/client'
  export { pagination } from 'pagewright/${framework}'
  export { connection } from 'pagewright/graphql'
  export const list = defineList({ fields: { id: 'integer' } })
  export const table = list.with({ protocol: dataTables() })
  export const description = describeList(list)
  export const item: Item<typeof list> = { id: 1 }
  // @ts-expect-error
  buildQuery<typeof list>({ sort: 'name' })`

function tryInstall(source, framework, client, connection) {
  const folder = join(root, framework)
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  run(folder, 'npm', 'install', '--loglevel=error', source, 'knex', client, framework)
  for (const other of ['express', 'fastify', 'graphql'])
    assert.equal(existsSync(join(folder, 'node_modules', other)), other === framework)

  for (const [file, load] of Object.entries(LOADERS)) {
    writeFileSync(join(folder, file), program(framework, client, connection, load))
    assert.deepEqual(JSON.parse(run(folder, process.execPath, file)), [[{ id: 3 }, { id: 2 }, { id: 1 }], [{ id: 3 }]])
  }

  run(
    folder,
    'npm',
    'install',
    '--loglevel=error',
    '@types/node@20',
    ...(framework === 'express' ? ['@types/express'] : []),
  )
  for (const [file, module, resolution] of [
    ['a.mts', 'nodenext', 'nodenext'],
    ['b.cts', 'nodenext', 'nodenext'],
    ['c.ts', 'preserve', 'bundler'],
  ]) {
    writeFileSync(join(folder, file), typed(framework))
    const flags = [
      '--strict',
      '--declaration',
      '--outDir',
      'out',
      '--types',
      'node',
      '--module',
      module,
      '--moduleResolution',
      resolution,
    ]
    execFileSync(resolve('node_modules/.bin/tsc'), [...flags, file], { cwd: folder, stdio: 'inherit' })
  }
  console.log(`${source} works with ${framework} and ${client}: import, require, nodenext and bundler.`)
}

const tarball = run('.', 'npm', 'pack', '--silent', '--pack-destination', root).trim().split('\n').at(-1)
tryInstall(join(root, tarball), 'express', 'pg', PG_URL)
tryInstall(
  `git+${pathToFileURL('.').href}#${run('.', 'git', 'rev-parse', 'HEAD').trim()}`,
  'fastify',
  'mysql2',
  MYSQL_URL,
)
