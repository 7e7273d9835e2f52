// The totals and cursors in a grid's reply.
import type { Schema } from '../../core/description.js'
import type { ListSettings } from '../../core/list.js'
import type { Page } from '../../core/page.js'
import type { ListQuery } from '../../core/query.js'
import { STRING } from '../../response/schemas.js'

/** How many rows match, if that is known exactly: from the count, or from having reached the end. */
export function knownTotal(page: Page, { offset }: ListQuery): number | undefined {
  const seen = offset + page.items.length
  if (page.last && (page.items.length > 0 || offset === 0)) return seen
  // A cached total may have fallen behind, and would then hide the rows beyond it.
  return page.exact && page.total !== null && (page.last || page.total > seen) ? page.total : undefined
}

/**
 * Stands in for an unknown total: the rows seen so far, plus one if more follow, which keeps the Next button enabled.
 * @param atLeast A capped or estimated count, which is returned if it is larger.
 */
export const fallbackTotal = (page: Page, { offset }: ListQuery, atLeast: number | null): number =>
  Math.max(atLeast ?? 0, offset + page.items.length + (page.last ? 0 : 1))

export const nextCursorOf = ({ cursors }: Page): { nextCursor: string } | undefined =>
  cursors?.next ? { nextCursor: cursors.next } : undefined

export const describeNextCursor = ({ strategy }: ListSettings): Record<string, Schema> =>
  strategy === 'cursor' ? { nextCursor: { ...STRING, description: 'Send it as `after` for the next page.' } } : {}
