import { dataTables, defineList, fromArray, paginate, select2 } from 'pagewright'
import { expect, test } from 'vitest'
import { ids } from '../support/numbers.js'

const towns = fromArray([
  { id: 1, name: 'Paris, Texas', founded: '2025-07-03' },
  { id: 2, name: 'Paris', founded: '2025-07-04' },
  { id: 3, name: null, founded: '2025-07-05' },
  { id: 4, name: 'is not null', founded: null },
])
const list = defineList({
  fields: { id: 'integer', name: 'string', founded: 'date' },
  namedFilters: { town: ['name', 'in'] },
})

test.each([
  [{ town: ['Paris, Texas'] }, [1]],
  ['town[]=Paris, Texas', [1]],
  ['town[0]=Paris, Texas', [1]],
  ['town=Paris, Texas', [2]],
  [{ filters: ['name', 'is null'] }, [3]],
  [{ filters: ['founded', 'IS  NOT NULL'] }, [1, 2, 3]],
  [{ filters: ['name', '=', 'is not null'] }, [4]],
  [{ town: 'is not null' }, [4]],
])('%j finds %j', async (request, expected) => {
  expect(ids((await paginate(towns, request, { list })).items)).toEqual(expected)
})

test('a Select2 id in an indexed array keeps its comma', async () => {
  const options = list.with({ protocol: select2({ id: 'name', text: 'name' }) })
  expect(ids((await paginate(towns, 'ids[0]=Paris, Texas', { list: options })).results)).toEqual(['Paris, Texas'])
})

test.each(['00:00:00.000+09:00', '00:00:00-0700', '00:00Z'])(
  "a picker's %s is the day that is written",
  async (time) => {
    const value = `2025-07-04T${time}`
    const column = { data: 'founded' }
    for (const request of [
      { columns: [{ data: 'id' }, { ...column, columnControl: { search: { logic: 'equal', value } } }] },
      {
        columns: [{ data: 'id' }, column],
        searchBuilder: { criteria: [{ origData: 'founded', condition: '=', value: [value] }] },
      },
    ]) {
      const { data } = await paginate(towns, { draw: 1, ...request }, { list: list.with({ protocol: dataTables() }) })
      expect(ids(data)).toEqual([2])
    }
  },
)
