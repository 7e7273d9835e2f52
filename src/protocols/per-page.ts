import type { Protocol } from '../core/protocol.js'
import { arrayOf, INEXACT, INTEGER, objectOf } from '../response/schemas.js'
import { inexact } from './common.js'

/** The reply of `perPage()`. */
export interface PerPageReply {
  page: number
  per_page: number
  /** -1 without a count. */
  page_count: number
  /** -1 without a count. */
  total_count: number
  /** Present when the total is capped or estimated. */
  total_exact?: false
  items: unknown[]
}

/**
 * Reads `page`, from 1, and `per_page`, 100 by default.
 * @example defineList({ fields, protocol: perPage() })
 */
export function perPage(): Protocol<PerPageReply> {
  return {
    name: 'perPage',
    groups: true,
    params: { size: ['per_page', 'size'] },
    defaults: { firstPage: 1, defaultSize: 100 },
    describe: (item) => ({
      reply: objectOf(
        { page: INTEGER, per_page: INTEGER, page_count: INTEGER, total_count: INTEGER, items: arrayOf(item) },
        INEXACT,
      ),
    }),
    write: (page, query) => ({
      page: query.page,
      per_page: query.size,
      page_count: page.pages ?? -1,
      total_count: page.total ?? -1,
      ...inexact(page),
      items: page.items,
    }),
  }
}
