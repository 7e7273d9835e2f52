import type { PageEnvelope } from '../core/page.js'
import type { Protocol } from '../core/protocol.js'
import { maxPage } from './common.js'

/** The default protocol, wire-compatible with morkid/paginate. */
export const pageProtocol: Protocol<PageEnvelope> = {
  name: 'page',
  write: (page, query) => ({
    items: page.items,
    page: query.page,
    size: query.size,
    max_page: maxPage(page, query.list),
    total_pages: page.pages,
    total: page.total,
    visible: page.items.length,
    first: page.first,
    last: page.last,
  }),
}
