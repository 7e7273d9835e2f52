// A search adds apostrophes, capitals and separators of its own, which text that is not in Unicode cannot hold.
import { randomBytes } from 'node:crypto'
import { defineList, paginate } from 'pagewright'
import { expect, onTestFinished } from 'vitest'
import { connect, onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const list = defineList({ fields: { id: 'integer', name: 'string' }, search: ['name'], rank: true })
const NAMES = ["Joe's café's", "O'Rourke", 'décafé', 'le café', 'café', 'café kiosk', '§ 5']

async function expectSearchesToWork(db, { hasCurly, foldsAccented = true }) {
  const names = hasCurly ? [...NAMES, 'O’Rourke'] : NAMES
  await db('shop').insert(names.map((name, i) => ({ id: i + 1, name })))
  const found = async (search) => ids((await paginate(db('shop'), { search }, { list })).items)
  for (const search of ["o'rourke", 'O’Rourke']) expect(await found(search)).toEqual(hasCurly ? [2, 8] : [2])
  expect(await found('§')).toEqual([7])
  if (!foldsAccented) return
  expect(await found("café's")).toEqual([1])
  expect(await found('CAFÉ')).toEqual([5, 6, 1, 4, 3])
  expect(await found('café kiosk')).toEqual([6])
}

await onEachDatabase(
  () => {},
  (db, engine) => {
    async function databaseIn(encoding) {
      const name = `pagewright_test_${randomBytes(6).toString('hex')}`
      await db.raw(`create database ${name} encoding '${encoding}' locale 'C' template template0`)
      const own = connect({ client: 'pg', connection: Object.assign(new URL(db.url), { pathname: name }).href })
      onTestFinished(() => own.destroy().then(() => db.raw(`drop database ${name} with (force)`)))
      await own.raw('create table shop (id int primary key, name text)')
      return own
    }
    const onPostgres = testIf(engine === 'postgres', 'each column has its own character set')

    for (const [encoding, traits] of Object.entries({
      LATIN1: { hasCurly: false },
      WIN1252: { hasCurly: true },
      SQL_ASCII: { hasCurly: true, foldsAccented: false },
    }))
      onPostgres(`a ${encoding} database is searched and ranked`, async () =>
        expectSearchesToWork(await databaseIn(encoding), traits),
      )

    onPostgres('a character that the encoding lacks is refused', async () => {
      const own = await databaseIn('LATIN1')
      for (const params of [{ search: 'a京' }, { filters: ['name', 'a京'] }])
        await expect(paginate(own('shop'), params, { list })).rejects.toMatchObject({
          status: 400,
          message: expect.stringContaining('has no "京"'),
        })
    })

    for (const charset of ['latin1', 'utf8mb3'])
      testIf(engine === 'mariadb', 'a column has no character set')(
        `a ${charset} column is searched and ranked`,
        async () => {
          await db.raw(`create table shop (id int primary key, name text) charset ${charset}`)
          onTestFinished(() => db.schema.dropTable('shop'))
          await expectSearchesToWork(db, { hasCurly: true })
          expect((await paginate(db('shop'), { search: '🍕' }, { list })).total).toBe(0)
        },
      )
  },
  { sqlite: 'its text is always Unicode' },
)
