// Installs the package in empty projects, from a tarball and from git, and tries each in Node, Jest and TypeScript.
// It also runs the tarball's examples.
// The git install takes the last commit. It needs PG_URL and MYSQL_URL, and creates nothing in either database.
import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { tryExamples } from './try-examples.js'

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

function program(framework, database, load) {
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
      const db = knex(${JSON.stringify(database)})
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

const FRAMEWORKS = ['express', 'fastify', 'hono', 'koa']

// TypeScript 5 is the last that has node10. The .cts and .mts files of one project share the package's types.
const COMPILERS = { 5: 'node_modules/typescript/bin/tsc', 7: resolve('node_modules/typescript/bin/tsc') }
const PROJECTS = [
  [5, '--module commonjs --moduleResolution node10 --esModuleInterop app.ts'],
  [5, '--module node16 app.cts app.mts'],
  [5, '--module esnext --moduleResolution bundler app.ts'],
  [7, '--module nodenext app.cts app.mts'],
]

// Such errors are not ours to mend: @types/koa, for one, has one beside Express 5.
const IN_ANOTHER_PACKAGE = /^node_modules\/(?!pagewright\/).*error TS2/

const install = (folder, ...names) =>
  run(folder, 'npm', 'install', '--loglevel=error', '--no-audit', '--prefer-offline', ...names)

function tryNode(folder, framework, database) {
  for (const [file, load] of Object.entries(LOADERS)) {
    writeFileSync(join(folder, file), program(framework, database, load))
    assert.deepEqual(JSON.parse(run(folder, process.execPath, file)), [[{ id: 3 }, { id: 2 }, { id: 1 }], [{ id: 3 }]])
  }
  assert.match(run(folder, 'node_modules/.bin/pagewright', '--help'), /suggest/)
}

function tryJest(folder, database) {
  copyFileSync('test/package/apps/jest.cjs', join(folder, 'app.test.js'))
  execFileSync(resolve('extras/node_modules/.bin/jest'), ['--config', '{ "transform": {} }', '--verbose=false'], {
    cwd: folder,
    env: { ...process.env, KNEX_CONFIG: JSON.stringify(database) },
    stdio: 'inherit',
  })
}

function compile(folder, version, flags) {
  const common = '--strict --target es2021 --types node --declaration --outDir out'
  const args = [COMPILERS[version], ...`${common} ${flags}`.split(' ')]
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' })
  const errors = stdout.split('\n').filter((line) => /error TS/.test(line))
  const isClean = status === 0 || (errors.length > 0 && errors.every((line) => IN_ANOTHER_PACKAGE.test(line)))
  assert.ok(isClean, `TypeScript ${version} with ${flags}:\n${stdout}${stderr}`)
}

/** Without `skipLibCheck`, so that the package's own declarations are checked too. */
function tryTypes(folder) {
  install(folder, 'typescript@5', '@types/node@20', '@types/express', '@types/koa', 'fastify', 'hono')
  for (const file of ['app.ts', 'app.cts', 'app.mts']) copyFileSync('test/package/apps/types.ts', join(folder, file))
  for (const [version, flags] of PROJECTS) compile(folder, version, flags)
}

/** Takes Knex out of a project that `tryInstall` has made. */
function tryWithoutKnex(folder, url) {
  run(folder, 'npm', 'uninstall', '--loglevel=error', '--no-audit', '--prefer-offline', 'knex')
  assert.equal(existsSync(join(folder, 'node_modules/knex')), false)
  const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
    .filter((entry) => !/package.json|drizzle|kysely/.test(entry))
    .map((entry, i) => `export * as entry${i} from 'pagewright${entry.slice(1)}'\n`)
  writeFileSync(join(folder, 'no-knex.mts'), readFileSync('test/package/apps/no-knex.ts', 'utf8') + entries.join(''))
  compile(folder, 5, '--module node16 no-knex.mts')
  compile(folder, 7, '--module nodenext --skipLibCheck no-knex.mts')
  run(folder, process.execPath, 'out/no-knex.mjs')
  const suggested = run(folder, 'node_modules/.bin/pagewright', 'suggest', 'pg_catalog.pg_am', '--url', url)
  assert.match(suggested, /fromSql/)
  console.log('With no Knex, the types compile and refuse a wrong query, the entries load, and the command runs.')
}

function tryInstall(source, framework, client, connection) {
  const folder = join(root, framework)
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  install(folder, source, 'knex', client, framework)
  for (const other of [...FRAMEWORKS, 'graphql'])
    assert.equal(existsSync(join(folder, 'node_modules', other)), other === framework)

  tryNode(folder, framework, { client, connection })
  tryJest(folder, { client, connection })
  tryTypes(folder)
  console.log(`${source} works with ${framework} and ${client}: import, require, Jest, node10, node16 and bundler.`)
}

const tarball = run('.', 'npm', 'pack', '--silent', '--pack-destination', root).trim().split('\n').at(-1)
const withExamples = join(root, 'examples')
mkdirSync(withExamples)
writeFileSync(join(withExamples, 'package.json'), '{ "private": true }')
install(withExamples, join(root, tarball))
await tryExamples(withExamples)

tryInstall(join(root, tarball), 'express', 'pg', PG_URL)
tryWithoutKnex(join(root, 'express'), PG_URL)
tryInstall(
  `git+${pathToFileURL('.').href}#${run('.', 'git', 'rev-parse', 'HEAD').trim()}`,
  'fastify',
  'mysql2',
  MYSQL_URL,
)
