import express from 'express'
import { defineList, fromArray, muiDataGrid, tanstackTable } from 'pagewright'
import { muiDataSource, tanstackSource } from 'pagewright/client'
import { listRoute } from 'pagewright/express'
import { expect, test } from 'vitest'
import { ids, range } from '../support/numbers.js'
import { serve } from '../support/servers.js'

const rows = range(1, 60).map((id) => ({ id }))
const route = (protocol) =>
  listRoute(defineList({ fields: { id: 'integer' }, strategy: 'cursor', strict: true, protocol }), () =>
    fromArray(rows),
  )
const origin = await serve(express().post('/mui', route(muiDataGrid())).post('/tanstack', route(tanstackTable())))

const pageOf = (pageIndex, pageSize) => ({ pagination: { pageIndex, pageSize } })

test('a new state aborts the request under way', async () => {
  const source = tanstackSource(`${origin}/tanstack`)
  const [stale, fresh] = await Promise.allSettled([source.getRows(pageOf(0, 5)), source.getRows(pageOf(0, 2))])
  expect({ name: stale.reason.name, ids: ids(fresh.value.rows) }).toEqual({ name: 'AbortError', ids: [1, 2] })
})

test('MUI X may load several ranges of one view, but a new sort aborts them', async () => {
  const { getRows } = muiDataSource(`${origin}/mui`)
  const sortModel = [{ field: 'id', sort: 'desc' }]
  const views = [{ end: 1 }, { end: 1, sortModel }, { end: 2, sortModel }]
  const results = await Promise.allSettled(views.map((view) => getRows({ start: 0, ...view })))
  expect(results.map(({ value, reason }) => reason?.name ?? ids(value.rows))).toEqual([
    'AbortError',
    [60, 59],
    [60, 59, 58],
  ])
})

test('reaches a nearby page of a cursor list after its params change, and is refused a far one', async () => {
  let least = 0
  const source = tanstackSource(`${origin}/tanstack`, { params: () => ({ filters: { id: { gt: least } } }) })
  await source.getRows(pageOf(0, 2))
  least = 10
  expect(ids((await source.getRows(pageOf(2, 2))).rows)).toEqual([15, 16])
  await expect(source.getRows(pageOf(50, 1))).rejects.toThrow('paged by cursor')
  least = 57
  expect((await source.getRows(pageOf(4, 2))).rows).toEqual([])
})
