import fc from 'fast-check'
import { dataTables, defineList, fromArray, paginate, parseQuery, select2 } from 'pagewright'
import { expect, test } from 'vitest'
import { parseLinks } from '../../src/client/link-header.ts'
import { pack, unpack } from '../../src/cursors/bytes.ts'
import { seeded } from '../support/arbitraries.js'
import { onEachDatabase } from '../support/databases.js'
import { createShop, productFields, products } from '../support/shop.js'
import { survives } from './survives.js'

const rows = fromArray(products)
const list = defineList({
  fields: productFields,
  search: ['name'],
  relations: { same: { many: rows, from: 'shelf', to: 'shelf', list: () => list } },
  namedFilters: { at: ['added_at', 'between'] },
})

/** Text made of a grammar's own pieces, which gets further than noise does. */
const soup = (pieces, maxLength = 12) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''))

const WORDS = [
  'id',
  'name',
  'same',
  'same.id',
  'added_at',
  'and',
  'or not',
  'not',
  'any',
  'all',
  'in',
  'between',
  'like',
  'is',
  '=',
  '',
  '__proto__',
  'toString',
]
const leaf = fc.oneof(fc.constantFrom(...WORDS, 0, 1, -1, 1e21, null, true), fc.constant({ toString: 1 }))

test.each(['filters', 'at'])('nested lists as %s are served or refused', (param) => {
  const { node } = fc.letrec((tie) => ({
    node: fc.oneof({ maxDepth: 4 }, leaf, fc.array(tie('node'), { maxLength: 3 }), fc.tuple(leaf, leaf, tie('node'))),
  }))
  return survives(node, (value) => paginate(rows, { [param]: value, fields: 'id' }, { list }))
})

test('sorts, fields and includes', () =>
  survives(
    fc.tuple(
      fc.constantFrom('sort', 'fields', 'includes'),
      soup(['id', 'name', 'same', '.', ',', ':', ' ', '+', '-', 'desc', 'ASC', '%', '%2', '&sort=']),
    ),
    ([name, text]) => paginate(rows, `${name}=${text}`, { list }),
  ))

const ROOTS = ['columns', 'order', 'search', 'searchBuilder', 'draw', 'start', 'length', 'ids', 'filters']
const KEYS = [
  '0',
  '',
  'data',
  'name',
  'search',
  'value',
  'regex',
  'fixed',
  'groups',
  'term',
  'columns',
  'column',
  'dir',
  'criteria',
  'logic',
  'condition',
  'origData',
  'columnControl',
  'list',
  '_',
  '__proto__',
]
const widgets = fc.constantFrom(
  list.with({ protocol: dataTables() }),
  list.with({ protocol: select2({ text: 'name' }) }),
)

test('brackets on the standard params and on fields', async () => {
  const keys = [
    '0',
    '1',
    '',
    '1e9',
    'id',
    'name',
    'same',
    'gte',
    'in',
    'null',
    'number',
    'size',
    '__proto__',
    'constructor',
    'polluted',
  ]
  const name = fc
    .tuple(
      fc.constantFrom('filters', 'filters', 'sort', 'page', 'size', 'id', 'same', 'at', '__proto__'),
      soup([...keys.map((key) => `[${key}]`), '[', ']'], 4),
    )
    .map((parts) => parts.join(''))
  const pairs = fc.array(fc.tuple(name, fc.constantFrom(...WORDS, '1', '1,2', 'true', 'desc', '{}')), { maxLength: 4 })
  const lists = fc.constantFrom(list.with({ fieldParams: true }), list.with({ strict: true }))
  await survives(
    fc.tuple(lists, pairs),
    ([using, sent]) => paginate(rows, new URLSearchParams(sent), { list: using }),
    6000,
  )
  expect({}.polluted).toBeUndefined()
})

test('objects as filters, sorts and pages', () => {
  const key = fc.constantFrom(...WORDS, '0', 'gte', 'null', 'hasAny', 'number')
  const { node } = fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 4 },
      leaf,
      fc.array(tie('node'), { maxLength: 2 }),
      fc.dictionary(key, tie('node'), { maxKeys: 2 }),
    ),
  }))
  return survives(fc.tuple(fc.constantFrom('filters', 'sort', 'page', 'id'), node), ([name, value]) =>
    paginate(rows, { [name]: value }, { list: { ...list, fieldParams: true } }),
  )
})

test("widgets' bracketed params", () => {
  const name = fc
    .tuple(fc.constantFrom(...ROOTS), soup([...KEYS.map((key) => `[${key}]`), '[', ']'], 4))
    .map((parts) => parts.join(''))
  const pairs = fc.array(fc.tuple(name, fc.constantFrom(...WORDS, '0', 'true', '^a$', 'desc', 'equal')), {
    maxLength: 8,
  })
  return survives(fc.tuple(widgets, pairs), ([using, sent]) =>
    paginate(rows, new URLSearchParams([['columns[0][data]', 'name'], ...sent]), { list: using }),
  )
})

test("the widgets' params as JSON", () => {
  const { node } = fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 4 },
      leaf,
      fc.array(tie('node'), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom(...KEYS), tie('node'), { maxKeys: 5 }),
    ),
  }))
  return survives(fc.tuple(widgets, fc.dictionary(fc.constantFrom(...ROOTS), node, { maxKeys: 2 })), ([using, sent]) =>
    paginate(rows, sent, { list: using }),
  )
})

const feed = list.with({ strategy: 'cursor', defaultSize: 1 })

test('garbled cursors', () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array({ minLength: 1 }), fc.constantFrom(0x01, 0x81), async (bytes, format) => {
      const after = Buffer.from([format, ...bytes]).toString('base64url')
      await expect(parseQuery({ after }, feed)).rejects.toMatchObject({ code: 'invalid_cursor' })
    }),
    seeded(1000),
  ))

await onEachDatabase(createShop, (db) => {
  test('forged cursors with a sound checksum', async () => {
    const value = fc.oneof(
      leaf,
      fc.string(),
      fc.double(),
      fc.constantFrom('2024-02-30 00:00:00', 'infinity', '0000-00-00', '9'.repeat(40), '1e999', '\0', '😀'),
    )
    const entry = fc.oneof(value, fc.array(value, { maxLength: 2 }))
    const forgeries = fc.tuple(fc.constantFrom(...Object.keys(productFields)), entry, fc.oneof(entry, fc.integer()))
    await survives(
      forgeries,
      async ([sort, ...payload]) => {
        const digests = unpack((await paginate(db('product'), { sort }, { list: feed })).next_cursor, []).subarray(0, 8)
        return paginate(
          db('product'),
          { sort, after: pack(Buffer.concat([digests, Buffer.from(JSON.stringify(payload))]), []) },
          { list: feed },
        )
      },
      1000,
    )
  })
})

test('Link headers: noise gives only targets that it holds, and a sound header is read whole', () => {
  fc.assert(
    fc.property(soup(['<', '>', '/a', ',', ';', '"', '\\', ' ', 'rel', '=', 'next'], 20), (header) =>
      [...parseLinks(header).values()].every((target) => header.includes(target)),
    ),
    seeded(3000),
  )
  const link = fc.tuple(
    fc.constantFrom('first', 'prev', 'next', 'last'),
    soup(['/a', '?', ',', ';', '"', 'rel=next']),
    soup(['<', '>', ',', ';', '\\"', 'rel=next']),
  )
  fc.assert(
    fc.property(fc.uniqueArray(link, { selector: ([rel]) => rel }), (links) => {
      const header = links.map(([rel, target, title]) => `<${target}>; title="${title}"; rel="${rel}"`).join(', ')
      expect([...parseLinks(header)]).toEqual(links.map(([rel, target]) => [rel, target]))
    }),
    seeded(1000),
  )
})
