import { adviseList } from 'pagewright/advisor'

/** Each finding as its code and field, without those about indexes. */
export async function mistakesIn(query, list, options) {
  const { findings } = await adviseList(query, list, options)
  return findings.filter(({ code }) => !code.startsWith('unindex')).map(({ code, field }) => `${code} ${field}`)
}

/** Writers, their notes and a view of both. */
export async function createNotes(db) {
  await db.schema.createTable('writer', (table) => {
    table.integer('id').primary()
    table.string('email', 80).notNullable().unique()
    table.string('password_hash')
  })
  await db.schema.createTable('note', (table) => {
    table.integer('id').primary()
    table.integer('writer_id').notNullable().references('writer.id')
    table.string('title', 80).notNullable()
    table.text('body')
    table.integer('stars')
    table.enu('state', ['draft', 'sent, at last']).notNullable()
    table.jsonb('attrs')
  })
  await db.raw(
    'create view signed as select note.id, note.title, writer.email from note join writer on writer.id = note.writer_id',
  )
  const times = (count, row) => Array.from({ length: count }, (_, i) => ({ id: i + 1, ...row(i) }))
  await db('writer').insert(times(50, (i) => ({ email: `w${i}@example.com` })))
  const notes = times(3000, (i) => ({
    writer_id: (i % 50) + 1,
    title: `Note ${(i * 7) % 1000}`,
    stars: i % 9 ? i % 97 : null,
    state: 'draft',
    attrs: JSON.stringify({ width: i % 31 }),
  }))
  await db.batchInsert('note', notes, 400)
}
