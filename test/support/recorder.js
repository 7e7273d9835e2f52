import knex from 'knex'

/** A Knex instance for a database with no server here. It records each statement and answers with `answer(sql, bindings)`. */
export function recorder(client, answer = () => [], connectionSettings = {}) {
  const db = knex({ client, useNullAsDefault: client.includes('sqlite') })
  const sent = []
  const runner = (builder) => ({
    async run() {
      const { sql, bindings } = builder.toSQL().toNative()
      sent.push({ sql, bindings })
      return answer(sql, bindings)
    },
  })
  Object.assign(db.client, {
    runner,
    connectionSettings,
    acquireConnection: async () => ({}),
    releaseConnection() {},
  })
  return { db, sent }
}
