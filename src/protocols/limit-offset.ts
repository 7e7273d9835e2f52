import type { Protocol } from '../core/protocol.js'
import { arrayOf, INEXACT, INTEGER, objectOf, orNull } from '../response/schemas.js'
import { inexact } from './common.js'

/** The reply of `limitOffset()`. */
export interface LimitOffsetReply {
  items: unknown[]
  /** The limit in force, after capping. */
  limit: number
  offset: number
  /** `null` without a count. */
  total: number | null
  /** Present when the total is capped or estimated. */
  total_exact?: false
}

/**
 * Reads `limit` and `offset`.
 * @example defineList({ fields, protocol: limitOffset() })
 */
export function limitOffset(): Protocol<LimitOffsetReply> {
  return {
    name: 'limitOffset',
    groups: true,
    params: { size: ['limit'], page: [] },
    offsetParam: 'offset',
    describe: (item) => ({
      reply: objectOf({ items: arrayOf(item), limit: INTEGER, offset: INTEGER, total: orNull(INTEGER) }, INEXACT),
    }),
    write: (page, { size, offset }) => ({
      items: page.items,
      limit: size,
      offset,
      total: page.total,
      ...inexact(page),
    }),
  }
}
