import { defineList, fromArray, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { z } from 'zod'

/** What a named filter with this schema is given for a request. */
async function given(schema, request) {
  const seen = []
  function filter(value) {
    seen.push(value)
    return ['id', 1]
  }
  const list = defineList({ fields: { id: 'integer' }, namedFilters: { v: { schema, filter } } })
  await paginate(fromArray([]), request, { list })
  return seen[0]
}

test.each([
  ['v=true', z.boolean(), true],
  ['v=false', z.boolean(), false],
  ['v=5', z.number().int(), 5],
  ['v=-0.25', z.number(), -0.25],
  ['v=5', z.array(z.number()), [5]],
  ['v=5&v=6', z.array(z.number()), [5, 6]],
  ['v=007', z.string(), '007'],
  ['v=true', z.union([z.boolean(), z.string()]), 'true'],
])('%s gives schema %# the value that it spells', async (request, schema, expected) => {
  expect(await given(schema, request)).toEqual(expected)
})

test.each([
  ['v=maybe', z.boolean(), /expected boolean/],
  ['v=5x', z.number(), /expected number/],
  ['v=11', z.number().max(10), /<=10/],
  ['v=9007199254740993', z.number(), /expected number/],
])('%s is refused by schema %#', async (request, schema, message) => {
  await expect(given(schema, request)).rejects.toMatchObject({
    code: 'invalid_value',
    message: expect.stringMatching(message),
  })
})
