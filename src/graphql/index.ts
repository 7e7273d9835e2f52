import { Call, type PaginateOptions } from '../call/call.js'
import type { Item, RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import type { Connection } from '../core/page.js'
import type { Query } from '../core/relation.js'
import type { ConnectionArgs } from '../parse/relay.js'
import { readRelay } from '../parse/relay.js'
import type { RowIn } from '../sources/index.js'
import { relayPage } from '../strategies/relay.js'
import { toConnection } from './connection.js'

export { createPageLoader, type PageLoader } from './page-loader.js'
export type { Connection, ConnectionArgs }

/**
 * One page of `query` as a Relay connection, under either strategy. Rejects with a `RequestError` for a wrong argument.
 * @example tracks: (_, args, context) => connection(db('track'), args, { list: tracks, context })
 */
export async function connection<Q extends Query, L extends List, Node = Item<L, RowIn<Q>>>(
  query: Q,
  args: ConnectionArgs,
  options: PaginateOptions<RowOf<L, RowIn<Q>>, Node> & { list: L },
): Promise<Connection<NoInfer<Node>>> {
  const call = new Call(query, options?.list, options ?? {}, args)
  const relay = readRelay(args ?? {}, call.list, args)
  const table = await call.open()
  const page = await relayPage(table, relay, call.needs(relay))
  const nodes = await call.items(
    table,
    page.edges.map((edge) => edge.row),
    relay,
  )
  call.report(page.effort)
  return toConnection(page, nodes as Node[])
}
