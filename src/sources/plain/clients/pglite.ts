// PGlite, or one of its transactions. It runs in this process on one connection, so nothing can be cancelled.
import { DIALECTS } from '../../../dialects/index.js'
import type { Result } from '../../../dialects/sessions.js'
import { toNumbered } from '../../../sql-text/placeholders.js'
import { ownIdentity, readError } from '../function-driver.js'
import { type ClientDriver, hasMethods, type Parsing } from './client.js'

interface Pglite {
  query(text: string, values: readonly unknown[], options?: object): Promise<Result>
  isInTransaction?(): boolean
}

export const isPglite = (client: object): client is Pglite => hasMethods(client, 'query', 'sql', 'exec')

export function pgliteDriver(client: Pglite, { textTypes }: Parsing): ClientDriver {
  const options = textTypes && { parsers: Object.fromEntries(textTypes.map((type) => [type, (text: string) => text])) }
  const isTransaction = hasMethods(client, 'rollback')
  return {
    dialect: DIALECTS.postgres,
    get pinned() {
      return isTransaction || Boolean(client.isInTransaction?.())
    },
    connections: 'shared',
    identity: () => ownIdentity(client),
    readError,
    connect: async () => ({
      client,
      async run(statement) {
        const { text, bindings } = toNumbered(statement)
        const { rows, fields } = await client.query(text, bindings, options)
        return { rows, fields, sent: { sql: text, bindings } }
      },
      release() {},
      inTransaction: () => isTransaction || undefined,
    }),
  }
}
