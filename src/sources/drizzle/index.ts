import type { Source } from '../../core/source.js'
import { onHost, type SqlSource } from '../../sql/base-query.js'
import { sqlSource } from '../plain/describe.js'
import { describeDrizzle } from './describe.js'
import { drizzleDriver } from './driver.js'
import { compile } from './internals.js'

export { type DrizzleTable, type FieldsOf, fieldsOf } from './fields.js'

/** A Drizzle select or `findMany` whose rows are of type `Row`. */
export interface DrizzleQuery<Row> extends PromiseLike<Row[]> {
  toSQL(): { sql: string; params: unknown[] }
}

/**
 * Makes a base of a Drizzle select or `findMany`, as that stands at this call. It runs on the query's own connection or
 * transaction.
 * @example await paginate(fromDrizzle(db.select().from(track)), req, { list: tracks })
 */
export function fromDrizzle<Row>(query: DrizzleQuery<Row>): Source<Row> {
  const compiled = compile(query)
  const driver = drizzleDriver(compiled)
  const describe = () => describeDrizzle(compiled, driver)
  const source: SqlSource = {
    ...sqlSource(describe),
    // Another library's driver parses times itself, which Drizzle's decoders do not expect.
    describe: (host) => onHost(host && !host.shape ? { ...describe(), mapRows: undefined } : describe(), host),
  }
  return source as Source<Row>
}
