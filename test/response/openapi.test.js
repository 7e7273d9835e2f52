import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import fastify from 'fastify'
import { dataEnvelope, dataTables, defineList, describeList, paginate, perPage, select2 } from 'pagewright'
import { pagination } from 'pagewright/fastify'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { openDatabase } from '../support/databases.js'
import { createShop, makerFields, productFields, reviewFields } from '../support/shop.js'

const db = await openDatabase('sqlite')
await createShop(db)

const makers = defineList({ fields: { ...makerFields, parent_id: { type: 'integer', hidden: true } } })
const products = defineList({
  fields: {
    ...productFields,
    shelf: { type: 'string', filter: ['=', 'in'] },
    weight: { type: 'number', hidden: true, filter: true },
  },
  search: ['name', 'weight'],
  defaultSort: 'weight',
  secret: 'tests only: 0123456789abcdef0123456789',
  namedFilters: {
    light: ['weight', '<'],
    stocks: ['stock', 'in'],
    state: { schema: z.enum(['out']), filter: () => ['stock', 0] },
  },
  relations: {
    maker: { one: db('maker'), from: 'maker_id', to: 'id', list: makers },
    reviews: { many: db('review'), from: 'id', to: 'product_id', list: defineList({ fields: reviewFields }) },
  },
  defaultIncludes: ['maker', 'reviews'],
})

const VARIANTS = {
  page: {},
  uncounted: { count: 'none' },
  capped: { count: { upTo: 2 }, defaultSize: 2 },
  cursor: { strategy: 'cursor', defaultSize: 2 },
  countedCursor: { strategy: 'cursor', count: 'exact' },
  perPage: { protocol: perPage() },
  data: { protocol: dataEnvelope() },
  table: { protocol: dataTables({ rowId: 'id' }) },
  arrays: { protocol: dataTables({ columns: ['id', 'name'] }) },
  select: { protocol: select2({ text: 'name' }) },
  custom: { protocol: { name: 'bare', write: (page) => page.items } },
}
const lists = Object.entries(VARIANTS).map(([name, overrides]) => [`/${name}`, products.with(overrides)])

async function createApp(plugins) {
  const app = fastify()
  for (const [plugin, options] of plugins) await app.register(plugin, options)
  for (const [path, list] of lists)
    app.get(path, { config: { pagination: list } }, (request) => paginate(db('product'), request))
  return app
}

const info = { title: 'Shop', version: '1' }
const plain = await createApp([[pagination]])
const expectValid = async (document) =>
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true })

test('the document is valid OpenAPI 3.1, and names no hidden field', async () => {
  const document = {
    openapi: '3.1.0',
    info,
    paths: Object.fromEntries(lists.map(([path, list]) => [path, { get: describeList(list) }])),
  }
  await expectValid(document)
  expect(JSON.stringify(document)).not.toMatch(/weight|parent_id/)
})

test.each(lists)('real replies and refusals of %s fit their schemas', async (path, list) => {
  const { parameters, responses } = describeList(list)
  const examples = parameters.filter(({ example }) => example).map(({ name, example }) => [name, example])
  expect(examples.map(([name]) => name)).toEqual(['sort', 'filters'])
  const ajv = addFormats(new Ajv({ allowUnionTypes: true, formats: { decimal: true } }))
  for (const [query, refused] of [
    ['', false],
    [String(new URLSearchParams(examples)), false],
    ['sort=nothing', true],
  ]) {
    const reply = await plain.inject(`${path}?${query}`)
    const { schema } = responses[reply.statusCode].content[reply.headers['content-type'].split(';')[0]]
    expect([ajv.validate(schema, reply.json()), ajv.errors, reply.body.includes('Cannot sort')]).toEqual([
      true,
      null,
      refused,
    ])
    if (schema.required) expect(ajv.validate(schema, {})).toBe(false)
  }
})

test('parameters follow the strategy, and tell the fields, operators and limits', () => {
  const byName = (list) =>
    Object.fromEntries(describeList(list).parameters.map((parameter) => [parameter.name, parameter]))
  const { filters, size, includes, state, ...others } = byName(products.with({ maxSize: 50 }))
  expect(Object.keys(others)).toEqual(['page', 'sort', 'order', 'search', 'fields', 'light', 'stocks'])
  expect(filters.description).toMatch(/200 conditions[\s\S]*`shelf` \| string \| `=`, `in`[\s\S]*`reviews.stars`/)
  expect({ maximum: size.schema.maximum, enum: state.schema.enum, description: includes.description }).toEqual({
    maximum: 50,
    enum: ['out'],
    description: expect.stringContaining('`maker`, `reviews`'),
  })
  expect(byName(products.with({ defaultIncludes: 'maker' })).includes.description).toContain('`none` does without')
  expect(Object.keys(byName(products.with({ strategy: 'cursor' }))).slice(0, 3)).toEqual(['size', 'after', 'before'])
})

test('`search` and `sort` tell of ranking and of full text, where the list has them', () => {
  const told = (options, pattern) =>
    describeList(products.with(options)).parameters.flatMap(({ name, description }) =>
      pattern.test(description) ? name : [],
    )
  expect([told({ rank: true }, /best match/), told({}, /best match|their starts/)]).toEqual([['sort', 'search'], []])
  expect(told({ search: ['name'], fullText: { table: 'product' } }, /their starts/)).toEqual(['search'])
})

describe.each([
  ['3.1, registered first', [[swagger, { openapi: { openapi: '3.1.0', info } }], [pagination]]],
  ['3.0, registered last', [[pagination], [swagger, { openapi: { info } }]]],
  ['2.0', [[swagger, {}], [pagination]]],
])('@fastify/swagger for %s', async (_, plugins) => {
  const app = await createApp(plugins)
  const schema = { summary: 'Mine', querystring: { type: 'object', properties: { tab: { type: 'string' } } } }
  await app.get('/own', { schema, config: { pagination: products } }, () => ({})).ready()

  test("describes list routes, beside a route's own schema", async () => {
    const document = app.swagger()
    await expectValid(document)
    const names = (path) => document.paths[path].get.parameters.map(({ name }) => name)
    expect(names('/page')).toEqual(describeList(products).parameters.map(({ name }) => name))
    expect([names('/own').at(-1), document.paths['/own'].get.summary]).toEqual(['tab', 'Mine'])
    expect(JSON.stringify(document.paths['/page'].get.responses)).toMatch(/total_pages[\s\S]*unknown_field/)
  })

  test.each(['size=5000&page=', 'size=x', 'sort=name&sort=-id&fields=stock'])(
    'changes nothing in the reply to %s',
    async (query) => {
      expect((await app.inject(`/page?${query}`)).body).toBe((await plain.inject(`/page?${query}`)).body)
    },
  )
})
