import fc from 'fast-check'
import { defineList, encodeCursor, fromArray, paginate, parseQuery } from 'pagewright'
import { expect, test } from 'vitest'
import { filtersOf, seeded, sortOf } from '../support/arbitraries.js'
import { onEachDatabase } from '../support/databases.js'
import { createGadgets, gadgetCondition, gadgetFields, gadgets, sortableGadgetFields } from '../support/gadgets.js'
import { camelCased, withSettings } from '../support/mappers.js'
import { ids } from '../support/numbers.js'
import { walkBothWays } from '../support/walks.js'

const nullsFirst = Object.entries(gadgetFields).map(([name, spec]) => [
  name,
  { nulls: 'first', ...(spec.type ? spec : { type: spec }) },
])
const list = defineList({
  fields: Object.fromEntries(nullsFirst),
  defaultSize: 100,
  search: ['tags', 'notes', 'colour'],
})
const inMemory = (params) => paginate(fromArray(gadgets), params, { list })

await onEachDatabase(createGadgets, (db) => {
  test('items are the same as from an array, whole, narrowed or through a mapper', async () => {
    for (const params of [{}, { fields: Object.keys(gadgetFields) }])
      for (const on of [db, withSettings(db, camelCased)])
        expect((await paginate(on('gadget'), params, { list })).items).toEqual((await inMemory(params)).items)
  })

  test('random filters, searches and sorts give the rows that the in-memory evaluator gives', () =>
    fc.assert(
      fc.asyncProperty(
        fc.record({
          filters: filtersOf(gadgetCondition, 1),
          sort: sortOf(sortableGadgetFields),
          search: fc.constantFrom('', '', '', 'rED', ',', '7'),
        }),
        async (params) => {
          expect(ids((await paginate(db('gadget'), params, { list })).items)).toEqual(
            ids((await inMemory(params)).items),
          )
        },
      ),
      seeded(400),
    ))

  test.each(Object.keys(sortableGadgetFields))('cursors walk %s, and resume after any item', async (name) => {
    const feed = list.with({ strategy: 'cursor' })
    for (const sort of [name, `-${name},state`]) {
      const { items } = await inMemory({ sort })
      const walked = await walkBothWays(() => db('gadget'), { sort, size: 9 }, { list: feed })
      expect(walked).toEqual({ forward: ids(items), backward: ids(items) })
      const after = encodeCursor(items[50], await parseQuery({ sort }, feed))
      expect(ids((await paginate(db('gadget'), { sort, after }, { list: feed })).items)).toEqual(ids(items.slice(51)))
    }
  })
})
