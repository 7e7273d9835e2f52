import { ConfigError, defineList, fromArray } from 'pagewright'
import { adviseList, suggestList } from 'pagewright/advisor'
import { expect, test } from 'vitest'
import { createNotes, mistakesIn } from '../support/advice.js'
import { onEachDatabase } from '../support/databases.js'
import { recorder } from '../support/recorder.js'

const required = (type) => ({ type, nullable: false })
const listOf = (fields, options) => defineList({ fields: { id: 'integer', ...fields }, ...options })

await onEachDatabase(createNotes, (db) => {
  const withWriter = (join) =>
    db('note as n')[join]('writer as w', 'w.id', 'n.writer_id').select('n.*', 'w.email as by')
  const withNotes = () =>
    db('writer').join('note', 'note.writer_id', 'writer.id').select('writer.id', 'note.id as note')

  test('a missing column, a wrong type, lost labels and a false promise of no NULL are each found', async () => {
    const list = listOf({
      titel: 'string',
      title: 'integer',
      stars: required('integer'),
      state: { type: 'enum', values: ['draft'] },
    })
    expect(await mistakesIn(db('note'), list)).toEqual([
      'missing_column titel',
      'wrong_type title',
      'nullable_column stars',
      'wrong_type state',
    ])
  })

  test('a condition of the base can rule NULL out, but not beside an or', async () => {
    const list = listOf({ stars: required('integer') })
    expect(await mistakesIn(db('note').whereNotNull('stars'), list)).toEqual([])
    expect(await mistakesIn(db('note').whereNotNull('stars').orWhere('id', 1), list)).toEqual(['nullable_column stars'])
  })

  test('columns are followed through aliases, joins, subqueries, CTEs and views', async () => {
    const list = listOf({ title: required('string'), by: required('string') })
    for (const query of [
      withWriter('join'),
      db.from(withWriter('join').as('inside')),
      db.with('both', withWriter('join')).from('both'),
      db('signed').select('id', 'title', { by: 'email' }),
    ]) {
      expect(await mistakesIn(query, list)).toEqual([])
      expect(await mistakesIn(query, listOf({ by: 'boolean' }))).toEqual(['wrong_type by'])
    }
  })

  test('a left join makes a NOT NULL column nullable', async () => {
    expect(await mistakesIn(withWriter('leftJoin'), listOf({ by: required('string') }))).toEqual(['nullable_column by'])
  })

  test('a key repeats without a unique index or after a join to many, unless the rows are grouped', async () => {
    expect(await mistakesIn(db('note'), listOf({ title: 'string' }, { key: 'title' }))).toEqual([
      'key_not_unique title',
    ])
    expect(await mistakesIn(withNotes(), listOf())).toEqual(['key_not_unique id'])
    expect(await mistakesIn(withNotes(), listOf({ note: 'integer' }, { key: ['id', 'note'] }))).toEqual([])
    expect(await mistakesIn(withNotes().clearSelect().select('writer.id').groupBy('writer.id'), listOf())).toEqual([])
  })

  test('what cannot be proved is called unverified, not wrong', async () => {
    const computed = db('note').select('id', db.raw('stars + 1 as more'))
    expect(await mistakesIn(computed, listOf({ more: 'integer' }))).toEqual(['unverified more'])
    const union = db('note').select('id').unionAll(db('writer').select('id'))
    expect(new Set(await mistakesIn(union, listOf()))).toEqual(new Set(['unverified id']))
  })

  test("a relation's links and its list are checked too", async () => {
    const notes = { many: db('note'), from: 'id', to: 'author_id', list: listOf({ title: 'date' }) }
    expect(await mistakesIn(db('writer'), listOf({}, { relations: { notes } }))).toEqual([
      'missing_column notes',
      'wrong_type notes.title',
    ])
  })

  test('a wrong option is refused', async () => {
    await expect(adviseList(db('note'), listOf(), { sorts: ['nope'] })).rejects.toThrow(/^sorts: .*nope/)
    await expect(adviseList(db('note'), listOf(), { sort: [] })).rejects.toThrow(ConfigError)
  })
})

test('another database, or an array, is refused', async () => {
  const { db } = recorder('mssql')
  await expect(adviseList(db('note'), listOf())).rejects.toThrow(/PostgreSQL, MySQL, MariaDB and SQLite/)
  await expect(suggestList(db, 'note')).rejects.toThrow(ConfigError)
  await expect(adviseList(fromArray([]), listOf())).rejects.toThrow(/needs a SQL query/)
})
