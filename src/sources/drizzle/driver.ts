import type { Connection, Driver } from '../../sql/driver.js'
import type { Sql } from '../../sql-text/tag.js'
import { driverFor } from '../plain/clients/index.js'
import { toNative } from '../plain/describe.js'
import { type Compiled, notAQuery } from './internals.js'

/** The driver for a query's client. It gives values as Drizzle's decoders expect them, and tells Drizzle's logger of statements. */
export function drizzleDriver({ client, logger, parsing, line }: Compiled): Driver {
  const driver = driverFor(client, parsing)
  if (!driver) throw notAQuery()
  const log = (statement: Sql) => {
    const { text, bindings } = toNative(statement, driver.dialect)
    logger.logQuery(text, [...bindings])
  }

  const connectQuietly = driver.connect
  async function connect(): Promise<Connection> {
    const connection = await connectQuietly()
    const { stream } = connection
    return {
      ...connection,
      // A logger that throws must fail the statement as any error does, so that the connection is released.
      async run(statement, options) {
        if (!options?.quiet) log(statement)
        return connection.run(statement, options)
      },
      stream:
        stream &&
        ((statement, size) => {
          log(statement)
          return stream(statement, size)
        }),
    }
  }

  const options = { client: driver.options, drizzle: line, bigIntegers: parsing.bigIntegers }
  return Object.assign(driver as Driver, { options, connect })
}
