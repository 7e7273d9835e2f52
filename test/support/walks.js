import { paginate } from 'pagewright'
import { ids } from './numbers.js'

/** Follows cursors to the end and back again, and gives the ids met on each way, both in list order. */
export async function walkBothWays(base, params, options) {
  let turns = 0
  const turn = (cursor) => {
    if (++turns > 2000) throw new Error('The walk does not end.')
    return paginate(base(), { ...params, ...cursor }, options)
  }
  let page = await turn()
  const forward = ids(page.items)
  while (!page.last) {
    page = await turn({ after: page.next_cursor })
    forward.push(...ids(page.items))
  }
  const backward = ids(page.items)
  while (!page.first) {
    page = await turn({ before: page.prev_cursor })
    backward.unshift(...ids(page.items))
  }
  return { forward, backward }
}

export const SECRET = 'tests only: 0123456789abcdef0123456789'
