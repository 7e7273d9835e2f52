import { defineList, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'

const fields = { id: 'integer', name: 'string' }
const plain = defineList({ fields })

await onEachDatabase(
  async (db) => {
    await createTable(db, 'film', fields, [[1, 'Heat']])
    await createTable(db, 'part', { ...fields, film_id: 'integer' }, [[1, 'Neil', 1]])
  },
  (db, engine) => {
    const failure = (many, params, base = db('film')) => {
      const list = plain.with({ relations: { parts: { many, from: 'id', to: 'film_id', list: plain } } })
      return paginate(base, params, { list }).catch((error) => error.message)
    }

    describe.each(['includes=parts', 'filters[parts.id]=1'])('under %s', (params) => {
      test.each([
        ['a missing table', () => db('nowhere')],
        ['a missing column', () => db('part').where('nothing', 1)],
        ['a declared column that its own SQL lacks', () => db('part').select('film.name')],
        ['an undefined value', () => db('part').where('id', undefined)],
        ...(engine === 'sqlite' ? [] : [['a repeated column', () => db('part').join('film', 'film.id', 'film_id')]]),
      ])("%s in a relation's query names the relation", async (_, many) => {
        expect(await failure(many, params)).toContain('the relation "parts"')
      })

      test('a fault of the base is not blamed on a relation', async () => {
        expect(await failure(db('part'), params, db('nowhere'))).toBe('The database could not run the query.')
      })
    })

    test('an order that cannot be followed names the relation', async () => {
      expect(await failure(db('part').orderByRaw('length(name)'), 'includes=parts')).toMatch(
        /^The query of the relation "parts" is ordered by an expression/,
      )
    })
  },
)
