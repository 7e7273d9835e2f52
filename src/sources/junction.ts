import { ConfigError } from '../core/errors.js'
import { JUNCTION_KEY, type JunctionColumns } from '../core/relation.js'
import type { Source } from '../core/source.js'
import { joinKeyText, toJoinKey } from '../rows/join-keys.js'
import type { StoredRow } from '../rows/values.js'
import { isSqlSource, type SqlSource } from '../sql/base-query.js'
import { throughJunction } from '../sql/junction.js'
import { openTable } from '../sql/table.js'
import { groupBy } from '../util/values.js'
import { fromArray, rowsOfArray } from './array.js'

function textsOf(rows: readonly StoredRow[], column: string, relation: string): (string | null)[] {
  if (rows.length > 0 && !rows.some((row) => column in row))
    throw new ConfigError(
      `relations.${relation}: neither its rows nor its junction's may lack "${column}". Mend \`to\` or \`through\`.`,
    )
  return rows.map((row) => toJoinKey(row[column])).map((key) => (key === null ? null : joinKeyText(key)))
}

/** A row with its parent's join key. A copy would lose the getters of a class's instance. */
const withParent = (row: StoredRow, parent: unknown): StoredRow =>
  new Proxy(row, {
    get: (own, name) => (name === JUNCTION_KEY ? parent : Reflect.get(own, name)),
    has: (own, name) => name === JUNCTION_KEY || name in own,
  })

/** A relation's rows, each once for every parent that `junction` pairs it with, and with that parent's join key. */
export function junctionSource(name: string, related: Source, junction: Source, columns: JunctionColumns): Source {
  if (isSqlSource(related) && isSqlSource(junction)) {
    const describe: SqlSource['describe'] = (host) => {
      const rows = related.describe(host)
      return throughJunction(rows, junction.describe(host ?? rows), columns)
    }
    const source: SqlSource = { kind: 'source', describe, open: (list, call) => openTable(describe(), list, call) }
    return source
  }

  const [rows, pairs] = [rowsOfArray(related), rowsOfArray(junction)]
  if (!rows || !pairs)
    throw new ConfigError(`relations.${name}: its query and its junction's must both be arrays, or both be SQL.`)
  const [parents, children] = [textsOf(pairs, columns.parent, name), textsOf(pairs, columns.child, name)]
  const pairsOf = groupBy(
    pairs.keys(),
    (i) => children[i],
    (i) => [parents[i], pairs[i]?.[columns.parent]] as const,
  )
  pairsOf.delete(null)
  return fromArray(
    textsOf(rows, columns.related, name).flatMap((key, i) =>
      Array.from(new Map(pairsOf.get(key)).values(), (parent) => withParent(rows[i] as StoredRow, parent)),
    ),
  )
}
