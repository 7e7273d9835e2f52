import type { Connection } from '../core/page.js'
import type { RowConnection } from '../strategies/relay.js'

export function toConnection<Node>({ edges, pageInfo, totalCount }: RowConnection, nodes: Node[]): Connection<Node> {
  return { edges: edges.map(({ cursor }, i) => ({ cursor, node: nodes[i] as Node })), nodes, pageInfo, totalCount }
}
