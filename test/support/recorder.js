import knex from 'knex'

/** A Knex instance for a database with no server here. It records each statement and answers with `answer(sql)`. */
export function recorder(client, answer = () => []) {
  const db = knex({ client })
  const sent = []
  db.client.runner = (builder) => ({
    async run() {
      const { sql, bindings } = builder.toSQL().toNative()
      sent.push({ sql, bindings })
      return answer(sql)
    },
  })
  return { db, sent }
}
