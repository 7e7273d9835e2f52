import type { PageEnvelope } from '../core/page.js'
import type { Protocol } from '../core/protocol.js'

/** The default protocol, wire-compatible with morkid/paginate. */
export const pageProtocol: Protocol<PageEnvelope> = {
  name: 'page',
  write: ({ items, total, pages, first, last }, { list, page, size }) => ({
    items,
    page,
    size,
    max_page: pages === null ? null : list.firstPage + Math.max(0, pages - 1),
    total_pages: pages,
    total,
    visible: items.length,
    first,
    last,
  }),
}
