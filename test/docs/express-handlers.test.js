// What the page on frameworks says that each Express adapter does to an app's handlers.
import { isProxy } from 'node:util/types'
import express from 'express'
import { defineList, fromArray } from 'pagewright'
import { exportRoute, listRoute, pagination } from 'pagewright/express'
import { expect, test } from 'vitest'
import { serve } from '../support/servers.js'

const list = defineList({ fields: { id: 'integer' } })
const base = () => fromArray([{ id: 1 }])

test.each([
  { name: 'pagination', handlers: [pagination(list), (_req, res) => res.json({})], wraps: true },
  { name: 'listRoute', handlers: [listRoute(list, base)], wraps: false },
  { name: 'exportRoute', handlers: [exportRoute(list, base)], wraps: false },
])("$name wraps a parent app's middleware: $wraps", async ({ handlers, wraps }) => {
  const parent = express()
    .use((_req, _res, next) => next())
    .use(express().get('/', ...handlers))
    .use((error, _req, _res, next) => next(error))
  const response = await fetch(await serve(parent))
  await response.text()
  const [middleware, , onError] = parent.router.stack.map(({ handle }) => isProxy(handle))
  expect({ status: response.status, middleware, onError }).toEqual({ status: 200, middleware: wraps, onError: false })
})
