import { RequestError } from '../../core/errors.js'
import type { ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { overLimit } from '../../parse/param-context.js'
import { readOrder as readDirection } from '../../parse/sort.js'
import { isRecord } from '../../util/values.js'
import { show } from '../../util/wording.js'
import { asRecord, entriesOf, isAbsent, isFlag } from './wire.js'

/** One entry of the request's `columns` param. */
export interface SentColumn {
  /** Such as `columns[2]`. */
  readonly param: string
  /** The field that it stands for: its `name`, else its `data`. */
  readonly name?: string
  /** Where its cells come from. */
  readonly data?: string
  readonly searchable: boolean
  readonly sent: Record<string, unknown>
}

/** The table's columns, by their index. */
export interface Columns {
  readonly all: readonly SentColumn[]
  at(index: unknown, param: string): SentColumn
  /** The field for a column's `data`, which is all that SearchBuilder tells. */
  nameFor(data: unknown): string | undefined
}

type Positions = readonly (string | null)[] | undefined

/** Searches name a column by its index, so a few bytes can repeat its path. */
const LONGEST_PATH = 256

/** A `data` option as a dotted path. `tags[, ].label` reads each tag's label, and a number is a position in the row. */
function toPath(sent: unknown, positions: Positions): string | undefined {
  const data = isRecord(sent) ? sent._ : sent
  if (isAbsent(data) || data === 'function' || typeof data === 'object') return undefined
  const path = String(data)
  if (path.length > LONGEST_PATH) throw overLimit('columns', "characters in a column's name or data", LONGEST_PATH)
  if (positions && /^\d+$/.test(path)) return positions[Number(path)] ?? undefined
  return path.replace(/\[[^[\]]*\]|\\/g, '')
}

export function readColumns(params: Params, positions: Positions): Columns {
  const byIndex = new Map<string, SentColumn>()
  for (const [index, member] of entriesOf(params.nested('columns'), 'columns')) {
    const param = `columns[${index.slice(0, 20)}]`
    const sent = asRecord(member, param)
    const data = toPath(sent.data, positions)
    byIndex.set(index, {
      param,
      name: toPath(sent.name, undefined) ?? data,
      data,
      searchable: !isFlag(sent.searchable, false),
      sent,
    })
  }
  const all = [...byIndex.values()]
  const byData = new Map(all.toReversed().map((column) => [column.data, column.name]))
  return {
    all,
    at(index, param) {
      const column = typeof index === 'object' ? undefined : byIndex.get(String(index))
      if (column) return column
      const message = `"${param}" names column ${show(index)}, but the request has no such column.`
      throw new RequestError(param === 'order' ? 'invalid_sort' : 'invalid_filter', param, message)
    },
    nameFor(sent) {
      const data = toPath(sent, positions)
      return data && (byData.get(data) ?? data)
    },
  }
}

export function readOrder(params: Params, columns: Columns): NonNullable<ProtocolRequest['sort']>['keys'] {
  return entriesOf(params.nested('order'), 'order').flatMap(([, member]) => {
    const { column, dir } = asRecord(member, 'order')
    const { name } = columns.at(column, 'order')
    // A third click on a header sends its column with no direction.
    return name === undefined || dir === '' ? [] : [{ name, descending: readDirection([dir ?? 'asc'], 'order') }]
  })
}
