// A form that the app's parser has read is whole, or is refused.
import { bodyParser } from '@koa/bodyparser'
import express from 'express'
import Koa from 'koa'
import { defineList, fromArray } from 'pagewright'
import * as onExpress from 'pagewright/express'
import * as onKoa from 'pagewright/koa'
import { expect, test } from 'vitest'
import { ids, range } from '../support/numbers.js'
import { serve } from '../support/servers.js'

const list = defineList({ fields: { id: 'integer', name: 'string' } })
const base = () => fromArray(range(1, 3).map((id) => ({ id, name: `n${id}` })))
const withoutText = (ctx, next) => {
  ctx.request.rawBody = undefined
  return next()
}
const koaWith = (...parsers) =>
  serve(
    parsers
      .reduce((app, parser) => app.use(parser), new Koa())
      .use(onKoa.listRoute(list, base))
      .callback(),
  )

const origins = {
  '@koa/bodyparser': await koaWith(bodyParser()),
  'a parser that keeps no text': await koaWith(bodyParser(), withoutText),
  'Koa with no parser': await koaWith(),
  "Express's parser with a higher limit": await serve(
    express().use(express.urlencoded({ parameterLimit: 5000 }), onExpress.listRoute(list, base)),
  ),
}

/** Posts a form of `count` params, of which only the last one narrows the rows. */
async function post(parser, count) {
  const body = new URLSearchParams([...range(2, count).map((n) => [`x${n}`, '1']), ['filters[name]', 'n2']])
  return (await fetch(origins[parser], { method: 'POST', body })).json()
}

test.each([
  ['@koa/bodyparser', 1000],
  ['a parser that keeps no text', 999],
  ['Koa with no parser', 1500],
  ["Express's parser with a higher limit", 1500],
])('behind %s, the last of %i params counts', async (parser, count) => {
  expect(ids((await post(parser, count)).items)).toEqual([2])
})

test.each(['@koa/bodyparser', 'a parser that keeps no text'])('behind %s, 1,001 params are refused', async (parser) => {
  expect(await post(parser, 1001)).toMatchObject({ code: 'invalid_body', detail: expect.stringMatching(/form parser/) })
})
