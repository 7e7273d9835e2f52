import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { launch } from '../support/servers.js'
import { COUNTS, FILLINGS, PLACES } from './large-bodies.js'

const origin = await launch(['--max-old-space-size=64', 'test/faults/server.js'])

async function expectAnswer(framework, list, body, charset = 'utf-8') {
  const headers = { 'content-type': `application/x-www-form-urlencoded; charset=${charset}` }
  const reply = await fetch(`${origin}/${framework}/${list}`, { method: 'POST', headers, body })
  const text = await reply.text()
  // Fastify applies its own `bodyLimit` to the body as JSON, which can be longer than the form that was sent.
  expect(framework === 'fastify' ? [200, 400, 413] : [200, 400], text.slice(0, 300)).toContain(reply.status)
  if (!reply.ok) expect(text.length).toBeLessThan(1500)
  return reply.status
}

const fillings = fc.oneof(
  ...Object.entries(FILLINGS).map(([name, [units]]) => fc.tuple(fc.constant(name), fc.constantFrom(...units))),
)

/** For the protocols that would otherwise ask for every row, which is more than the list allows. */
const FIRST_ROW = { agGrid: { startRow: 0, endRow: 1 }, reactAdmin: { range: [0, 0] }, jsonServer: { _limit: 1 } }

test.each(Object.entries(PLACES))('%s serves or refuses large bodies in a 64 MB heap', async (list, places) => {
  const good = JSON.stringify(FIRST_ROW[list] ?? {}).padEnd(COUNTS[0])
  expect(await expectAnswer('express', list, good), 'a good body is not refused for its size').toBe(200)
  const bodies = fc.record({
    framework: fc.constantFrom('express', 'fastify', 'hono', 'koa'),
    place: fc.constantFrom(...places),
    filling: fillings,
    count: fc.oneof(fc.constant(COUNTS[0]), fc.constantFrom(...COUNTS)),
  })
  await fc.assert(
    fc.asyncProperty(bodies, async ({ framework, place, filling: [name, unit], count }) => {
      const [, write] = FILLINGS[name]
      await expectAnswer(framework, list, write(place, unit, count), unit.includes('%e9') ? 'latin1' : undefined)
    }),
    // Shrinking would only meet a dead server again.
    { ...seeded(places.length + 2), seed: seeded(1).seed + Object.keys(PLACES).indexOf(list), endOnFailure: true },
  )
})

const filled = (place, filling, unit, count = COUNTS[0]) => FILLINGS[filling][1](place, unit, count)
const placeOf = (list, text) => PLACES[list].find((place) => JSON.stringify(place).includes(text))

test.each([
  ['mui', 'items', 'list', '{}', 29_900],
  ['tanstack', 'sorting', 'list', '0'],
  ['tabulator', 'keywords', 'text', 'ab '],
  ['tabulator', '"="', 'text', 'a'],
  ['jsonServer', 'name_like', 'list', '0'],
  ['jsonServer', '1000_like', 'list', '0', 29_900],
  ['jsonApi', 'filter', 'object', '{"1000":0,"a":0}', 9900],
  ['agGrid', 'conditions', 'list', '{"type":"today"}', 14_900],
  ['agGrid', 'filterModel', 'JSON text', '{"34":0}'],
  ['nodes', 'filters', 'brackets', `[k#]${'[a]'.repeat(38)}`],
  ['nodes', 'sort', 'brackets', '[k#][1000][a]', 9900],
])('%s refuses %s that are filled as %s with %s', async (list, where, ...filling) => {
  expect(await expectAnswer('express', list, filled(placeOf(list, where), ...filling))).toBe(400)
})
