import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, test } from 'vitest'

const LAYERS = [
  'util',
  'core',
  'cache',
  'text',
  'sql-text',
  'dialects',
  'fields',
  'filters',
  'request',
  'cursors',
  'parse',
  'rows',
  'aggregations',
  'sql',
  'sources',
  'strategies',
  'response',
  'protocols',
  'list',
  'call',
  'paginate',
  'export',
  'adapters',
  'graphql',
  'client',
  'index',
  'advisor',
  'command',
]

const layerOf = (file) => /^[\w-]+/.exec(file)[0]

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
      target: from.startsWith('.') ? posix.join(posix.dirname(file), from).replace(/js$/, 'ts') : undefined,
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

test('no files import each other in a circle', () => {
  let left = imports.filter(({ target, typeOnly }) => target && !typeOnly)
  // A file that imports nothing is in no circle. Taking those away, again and again, leaves only the circles.
  for (let count; count !== left.length; ) {
    count = left.length
    const importers = new Set(left.map(({ file }) => file))
    left = left.filter(({ target }) => importers.has(target))
  }
  expect(left).toEqual([])
})

const importersOf = (name) => [...new Set(imports.filter(({ from }) => from === name).map(({ file }) => file))]

test('the engine knows no query library', () => {
  const others = imports.filter(({ file, target, from }) => layerOf(file) === 'sql' && !target && !/^node:/.test(from))
  expect(others).toEqual([])
  expect(importersOf('knex').filter((file) => !/^(sources\/knex|core|advisor|command)\//.test(file))).toEqual([])
})

test('only the cache remembers things between calls', () => {
  expect(new Set(importersOf('lru-cache').map(layerOf))).toEqual(new Set(['cache']))
})

const filesWith = (pattern) => files.filter((file) => pattern.test(readFileSync(`src/${file}`, 'utf8')))

test("one file reads a builder's private state", () => {
  expect(filesWith(/\._(statements|single)\b/)).toEqual(['sources/knex/builder.ts'])
})

test('statements are written with no I/O', () => {
  expect(filesWith(/\b(async|await) /).filter((file) => /^(dialects|sql-text|sql\/select)\//.test(file))).toEqual([])
})
