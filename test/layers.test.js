import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, test } from 'vitest'

const LAYERS = [
  'core',
  'dialects',
  'fields',
  'filters',
  'request',
  'cursors',
  'parse',
  'cache',
  'sources/shared',
  'sources/knex/base',
  'sources/knex/sql',
  'sources/knex/run',
  'sources',
  'strategies',
  'response',
  'protocols',
  'list',
  'call',
  'paginate',
  'export',
  'adapters',
  'client',
  'index',
  'advisor',
  'command',
]

// What every source shares lies beside them, and the parts of the Knex source use it too.
const SHARED_BY_SOURCES = /^sources\/(rows|links|related|figures)\./

const layerOf = (file) =>
  SHARED_BY_SOURCES.test(file) ? 'sources/shared' : /^sources\/knex\/\w+(?=\/)|^\w+/.exec(file)[0]

const files = readdirSync('src', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll('\\', '/'))

const imports = files.flatMap((file) =>
  Array.from(
    readFileSync(`src/${file}`, 'utf8').matchAll(/^(?:import|export) (type )?[^'=]*?from '(.+)'/gm),
    ([, type, from]) => ({
      file,
      from,
      typeOnly: Boolean(type),
      layer: from.startsWith('.') ? layerOf(posix.join(posix.dirname(file), from)) : undefined,
    }),
  ),
)

test('every file is in a known layer', () => {
  expect(files.filter((file) => !LAYERS.includes(layerOf(file)))).toEqual([])
})

test('a layer imports only from those above it', () => {
  expect(imports.length).toBeGreaterThan(files.length)
  expect(imports.filter(({ file, layer }) => LAYERS.indexOf(layer) > LAYERS.indexOf(layerOf(file)))).toEqual([])
})

test('the client imports nothing but types from outside itself', () => {
  expect(
    imports.filter(({ file, layer, typeOnly }) => layerOf(file) === 'client' && layer !== 'client' && !typeOnly),
  ).toEqual([])
})

test('peers are imported for their types only', () => {
  expect(
    imports.filter(
      ({ from, typeOnly }) => ['knex', 'express', 'fastify', 'hono', 'koa', 'graphql'].includes(from) && !typeOnly,
    ),
  ).toEqual([])
})

const filesWith = (pattern) => files.filter((file) => pattern.test(readFileSync(`src/${file}`, 'utf8')))

test("one file reads a builder's private state", () => {
  expect(filesWith(/\._(statements|single)\b/)).toEqual(['sources/knex/base/builder.ts'])
})

test('statements are written with no I/O', () => {
  expect(filesWith(/\b(async|await) /).filter((file) => /^(dialects|sources\/knex\/sql)\//.test(file))).toEqual([])
})
