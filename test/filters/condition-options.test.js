// A protocol's options give an operator one meaning, whatever the column's collation.
import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'

const rows = ['Éa', 'éa', 'ea', 'e\u0301a', 'ea ', '', '  ', null, 'Łx'].map((name, i) => ({ id: i + 1, name }))
const protocol = {
  name: 'own',
  read: (params) => ({ filters: [{ param: 'test', filters: params.sent('test')[0] }] }),
  write: (page) => page,
}
const list = defineList({ fields: { id: 'integer', name: 'string' }, protocol, like: { caseSensitive: true } })

function declare(base) {
  test.each([
    ['=', 'ea', { caseSensitive: true }, [3]],
    ['=', 'ÉA', { caseSensitive: false }, [1, 2]],
    ['in', ['EA', 'lx'], { ignoreAccents: true }, [1, 2, 3, 4, 9]],
    ['!=', 'éa', { caseSensitive: true, orNull: true }, [1, 3, 4, 5, 6, 7, 8, 9]],
    ['=', '', { caseSensitive: true }, [6]],
    ['=', '', { trim: true }, [6, 7]],
    ['starts with', 'é', {}, [1, 2]],
    ['ends with', 'ea', { ignoreAccents: true, caseSensitive: true }, [2, 3, 4]],
  ])('%s %j with %j', async (operator, value, options, expected) => {
    expect(ids((await paginate(base(), { test: ['name', operator, value, options] }, { list })).items)).toEqual(
      expected,
    )
  })
}

describe('array', () => declare(() => fromArray(rows)))
await onEachDatabase(
  (db) => createTable(db, 'word', { id: 'integer', name: 'varchar(9)' }, rows),
  (db) => declare(() => db('word')),
)
