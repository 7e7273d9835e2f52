import { raw } from '../../sql-text/tag.js'
import type { Plans } from '../dialect.js'
import { mariadb } from '../mariadb/index.js'

export const plans: Plans = {
  ...mariadb.plans,
  // Version 9 answers a bare EXPLAIN with a tree.
  explain: mariadb.plans.explain && { ...mariadb.plans.explain, prefix: 'explain format=traditional' },
  // A row must fit in the sort buffer, of 256 KB by default. The server takes only as much of this as it needs.
  roomToSortDocuments: raw('/*+ set_var(sort_buffer_size = 16777216) */'),
}
