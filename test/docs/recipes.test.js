// Runs each sample of the recipes page, and the README's, as it is written.
import express from 'express'
import { defineList, describeList } from 'pagewright'
import { exportRoute, listRoute } from 'pagewright/express'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { sample } from '../support/docs.js'
import { getJson, serve } from '../support/servers.js'
import { stripTypeScript } from '../support/typescript.js'

const INVOICES = [
  { id: 1, tenant_id: 1, country: 'USA', total: '5.25', issued_at: '2024-03-05 10:00:00' },
  { id: 2, tenant_id: 1, country: 'USA', total: '2.25', issued_at: '2024-03-20 10:00:00' },
  { id: 3, tenant_id: 2, country: 'Peru', total: '9.75', issued_at: '2024-04-02 10:00:00' },
]
const CITIES = [
  { id: 1, name: 'East York', population: 120 },
  { id: 2, name: 'New York', population: 8000 },
  { id: 3, name: 'Yorkton', population: 16 },
  { id: 4, name: 'York', population: 150 },
  { id: 5, name: 'São Paulo', population: 12000 },
  { id: 6, name: 'São Pedro', population: null },
]

/** Serves an Express app on which a sample has run, with `given` in scope, and gives its origin. */
async function serveSample(code, given) {
  const scope = { app: express(), defineList, describeList, exportRoute, listRoute, ...given }
  new Function(...Object.keys(scope), await stripTypeScript(code.replace(/^import .*/gm, '')))(...Object.values(scope))
  return serve(scope.app)
}

const recipe = (marker) => sample('docs/recipes.md', marker)

/** The path of the request that a sample's comment shows. */
const pathIn = (code) => /\/\/ GET (\S+)/.exec(code)[1]

function signIn(req, res, next) {
  res.locals.tenantId = Number(req.get('x-tenant'))
  next()
}

await onEachDatabase(
  async (db) => {
    const columns = { id: 'integer', tenant_id: 'integer', country: 'string', total: 'decimal', issued_at: 'datetime' }
    await createTable(db, 'invoice', columns, INVOICES)
    await createTable(db, 'city', { id: 'integer', name: 'string', population: 'integer' }, CITIES)
    await createTable(db, 'track', { id: 'integer', name: 'string', price: 'decimal' }, [
      { id: 1, name: 'Love', price: '0.99' },
      { id: 2, name: 'Love Again', price: '1.99' },
    ])
  },
  (db) => {
    test("the README's example searches and filters", async () => {
      const code = sample('README.md', 'listRoute(')
      const page = await getJson((await serveSample(code, { db })) + pathIn(code))
      expect(page).toMatchObject({ items: [{ name: 'Love' }], total: 1 })
    })

    test("a tenant gets only its own rows and totals, whatever it or another tenant's request asks", async () => {
      const origin = await serveSample(recipe('signIn'), { db, signIn })
      const as = (tenant, query) => getJson(`${origin}/invoices?${query}`, { headers: { 'x-tenant': tenant } })
      expect(await as(1, 'size=1')).toMatchObject({ items: [{ id: 1 }], total: 2 })
      expect(await as(2, 'size=1')).toMatchObject({ items: [{ id: 3 }], total: 1 })
      expect((await as(2, 'filters=[["id",1],["or"],["id",3]]')).items).toEqual([{ id: 3, total: '9.75' }])
    })

    test('the report gives its groups as a page and as a file', async () => {
      const code = recipe('/sales.csv')
      const url = (await serveSample(code, { db })) + pathIn(code)
      expect((await getJson(url)).items).toEqual([
        { country: 'Peru', month: '2024-04', count: 1, revenue: '9.75' },
        { country: 'USA', month: '2024-03', count: 2, revenue: expect.stringMatching(/^7\.50?$/) },
      ])
      const file = await (await fetch(url.replace('/sales', '/sales.csv'))).text()
      expect(file).toMatch(/^country,month,count,revenue\r\nPeru,2024-04,1,9\.75\r\nUSA,2024-03,2,7\.50?\r\n$/)
    })

    test('the autocomplete puts the best match first, ignores accents, and leaves an unknown population last', async () => {
      const code = recipe('/suggestions')
      const origin = await serveSample(code, { db })
      const namesAt = async (path) => (await getJson(origin + path)).items.map(({ name }) => name).join(', ')
      expect(await namesAt(pathIn(code))).toBe(/ gives (.+)/.exec(code)[1])
      expect(await namesAt('/suggestions?search=sao')).toBe('São Paulo, São Pedro')
    })

    test('one OpenAPI document describes every list that is served', async () => {
      const tracks = defineList({ fields: { id: 'integer', price: 'decimal' } })
      const cities = defineList({ fields: { id: 'integer', name: 'string' } })
      const origin = await serveSample(recipe('/openapi.json'), { db, tracks, cities })
      const { paths } = await getJson(`${origin}/openapi.json`)
      expect(paths).toEqual({ '/tracks': { get: describeList(tracks) }, '/cities': { get: describeList(cities) } })
      expect(await getJson(`${origin}/cities`)).toMatchObject({ total: CITIES.length })
    })
  },
)
