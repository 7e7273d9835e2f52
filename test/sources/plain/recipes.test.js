import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { defineList, paginate } from 'pagewright'
import { fromSql } from 'pagewright/sql'
import { expect, onTestFinished } from 'vitest'
import { openDatabase } from '../../support/databases.js'
import { sample } from '../../support/docs.js'
import { testIf } from '../../support/skips.js'

const require = createRequire(import.meta.url)
const db = await openDatabase('postgres')
await db?.raw(`create table track (id integer primary key, shop integer, name text, live boolean, plays bigint, made timestamp(6));
  insert into track select i, i % 2, 'n' || i, i < 4, 9007199254740992 + i, timestamp '2024-01-01' - i * interval '1 microsecond'
  from generate_series(1, 9) i`)

const baseOf = (code, given) =>
  new Function('fromSql', ...Object.keys(given), `${code}\nreturn base`)(fromSql, ...Object.values(given))
const undo = new Error('undo')

function generatePrismaClient() {
  mkdirSync('.scratch', { recursive: true })
  const folder = mkdtempSync(resolve('.scratch/prisma-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const schema = [
    'generator client {\nprovider = "prisma-client-js"\noutput = "client"\n}',
    'datasource db {\nprovider = "postgresql"\n}',
    'model track {\nid Int @id\nshop Int\n}',
  ]
  writeFileSync(`${folder}/schema.prisma`, schema.join('\n'))
  // Generating needs no schema engine, but would download one unless given a file. The other variable stops a check for updates.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' }
  execFileSync(process.execPath, [resolve('node_modules/prisma/build/index.js'), 'generate'], { cwd: folder, env })
  return require(`${folder}/client`).PrismaClient
}

testIf(db, 'needs PostgreSQL')("the Prisma recipe gives Knex's replies, and skips model extensions", async () => {
  const { PrismaPg } = require('@prisma/adapter-pg')
  const prisma = new (generatePrismaClient())({ adapter: new PrismaPg({ connectionString: db.url }) })
  onTestFinished(() => prisma.$disconnect())
  const base = (prisma) => baseOf(sample('docs/sql.md', '$queryRawUnsafe'), { prisma, shop: 1 })
  const list = defineList({
    fields: { id: 'integer', name: 'string', live: 'boolean', plays: 'bigint', made: 'datetime' },
    search: ['name'],
    facets: { live: true },
  })
  const knex = db('track').where('shop', 1)
  for (const request of [
    'sort=made&size=2&page=1',
    'filters[live]=true',
    'filters[plays]=9007199254740993',
    'search=N3&facets=live',
    'filters=["id","in",[1,2,3]]',
    'filters=["name","in",["n1"]]',
    'filters[made]=2023-12-31',
  ])
    expect(await paginate(base(prisma), request, { list })).toEqual(await paginate(knex, request, { list }))
  const cursors = { list: list.with({ strategy: 'cursor' }) }
  for (const sort of ['made', '-live,plays']) {
    const { next_cursor } = await paginate(base(prisma), `sort=${sort}&size=2`, cursors)
    const next = `sort=${sort}&size=2&cursor=${next_cursor}`
    expect(await paginate(base(prisma), next, cursors)).toEqual(await paginate(knex, next, cursors))
  }

  const extended = prisma.$extends({
    query: { track: { $allOperations: ({ args, query }) => query({ ...args, where: { id: 1 } }) } },
  })
  expect([await extended.track.count(), (await paginate(base(extended), '', { list })).total]).toEqual([1, 5])
  const work = async (tx) => {
    await tx.track.create({ data: { id: 11, shop: 1 } })
    expect((await paginate(base(tx), '', { list })).total).toBe(6)
    throw undo
  }
  await expect(prisma.$transaction(work, { timeout: 60_000 })).rejects.toBe(undo)
})

testIf(db, 'needs PostgreSQL')('the TypeORM recipe gives raw rows, in a transaction too', async () => {
  const { DataSource, EntitySchema } = require('typeorm')
  const name = { type: 'text', transformer: { from: (text) => text?.toUpperCase(), to: (text) => text } }
  const columns = { id: { type: 'int', primary: true }, shop: { type: 'int' }, name }
  const entities = [new EntitySchema({ name: 'Track', tableName: 'track', columns })]
  const source = await new DataSource({ type: 'postgres', url: db.url, entities }).initialize()
  onTestFinished(() => source.destroy())
  const list = defineList({ fields: { id: 'integer', name: 'string' } })
  const page = (manager) =>
    paginate(baseOf(sample('docs/sql.md', 'getQueryAndParameters'), { manager, shop: 1 }), 'sort=-id&size=1', { list })

  expect((await source.manager.findOneBy('Track', { id: 9 })).name).toBe('N9')
  expect(await page(source.manager)).toMatchObject({ items: [{ id: 9, name: 'n9' }], total: 5 })
  const work = async (manager) => {
    await manager.insert('Track', { id: 11, shop: 1, name: 'new' })
    expect((await page(manager)).total).toBe(6)
    throw undo
  }
  await expect(source.transaction(work)).rejects.toBe(undo)
})
