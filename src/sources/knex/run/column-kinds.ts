// A statement with LIMIT 0 makes the database tell the types of a result's columns, at no cost in rows.
import type { Knex } from 'knex'
import type { Run } from '../../../core/source.js'
import type { Experience } from '../../../core/thresholds.js'
import { type Sql, sql } from '../../../dialects/sql.js'
import type { Base } from '../base/describe.js'
import { databaseIdentity } from '../base/identity.js'
import type { ColumnKinds } from '../sql/composer.js'
import { guarded } from './connection.js'
import { flatOptions } from './execute.js'

interface Client extends Knex.Client {
  _query(connection: object, statement: object): Promise<{ response: unknown }>
}

/** The same text for bases whose results have the same columns. Their conditions make no difference to that. */
function resultKey({ builder, subquery: { text }, compound }: Base): string {
  const head = text.split(' where ', 1)[0] as string
  return `${databaseIdentity(builder.client)} ${compound || /\(\s*select\b|'/i.test(head) ? text : head}`
}

/** The driver's response to a statement that is no part of a page, and that Knex's events do not show. */
export async function ask({ text, bindings }: Sql, base: Base, run: Run): Promise<unknown> {
  const client = base.builder.client as Client
  const statement = {
    method: 'select',
    sql: client.positionBindings(text),
    bindings: client.prepBindings(bindings),
    options: flatOptions(base),
  }
  return (await guarded(base.builder, run, async (connection) => client._query(connection, statement))).response
}

const emptyResultOf = ({ unlocked }: Base): Sql => sql`select * from (${unlocked}) pw limit 0`

/** What a list knows of the columns of the bases that one call reads. */
export class KindsOfColumns {
  private readonly remembered: Experience['columnKinds']
  /** What this call has used, which must not expire between two of its steps. */
  private readonly held = new Map<Base, ColumnKinds>()

  constructor({ columnKinds }: Experience) {
    this.remembered = columnKinds
  }

  of(base: Base): ColumnKinds | undefined {
    const kinds = this.held.get(base) ?? this.remembered.get(resultKey(base))
    if (kinds) this.held.set(base, kinds)
    return kinds
  }

  async learn(base: Base, host: Base, run: Run): Promise<void> {
    const described = await ask(emptyResultOf(base), host, run)
      .then((response) => base.dialect.columns?.kindsIn(response) ?? [])
      // A stand-in for the driver, as in an app's unit tests, tells no types. The declared ones must then do.
      .catch((error) => (error instanceof TypeError ? [] : Promise.reject(error)))
    const kinds = new Map(described.map(([name, kind]) => [name.toLowerCase(), kind]))
    this.held.set(base, kinds)
    this.remembered.set(resultKey(base), kinds)
  }
}
