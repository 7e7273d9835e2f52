import type { Aggregations, Facet, RangeCount, ValueCount } from '../core/aggregations.js'
import { RequestError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { ListQuery } from '../core/query.js'
import type { Table } from '../core/source.js'

// Beside the page's own. More would let a few requests take a whole pool.
const CONNECTIONS = 2

/** Only the rows tell how many periods a facet has. They are checked once read, so a cached facet is checked too. */
function checkPeriods(name: string, counts: readonly ValueCount[], { limits, params }: ListSettings): void {
  const found = counts.filter(({ value }) => value !== null).length
  if (found <= limits.periods) return
  throw new RequestError(
    'limit_exceeded',
    params.facets[0] ?? 'facets',
    `The facet "${name}" has ${found} periods: at most ${limits.periods} are allowed. Narrow the rows by a filter on another field, or have the list count by a longer period or raise limits.periods.`,
  )
}

function toReply(facet: Facet, counts: ValueCount[], list: ListSettings): ValueCount[] | RangeCount[] {
  if (facet.kind === 'calendar') checkPeriods(facet.name, counts, list)
  if (facet.kind !== 'ranges') return counts
  return [null, ...facet.bounds].map((from, i) => ({
    from,
    to: facet.bounds[i] ?? null,
    count: counts.find(({ value }) => value === i)?.count ?? 0,
  }))
}

async function readAggregations(
  table: Table,
  { facets = [], measures = [], filter, list }: ListQuery,
  workers: number,
): Promise<Aggregations> {
  // Filled in now, so that the reply's order is the request's, whichever statement ends first.
  const counts: Aggregations['facets'] = Object.fromEntries(facets.map(({ facet }) => [facet.name, []]))
  const result: Aggregations = facets.length > 0 ? { facets: counts } : {}
  const jobs = facets.map(({ facet, filter }) => async () => {
    counts[facet.name] = toReply(facet, await table.countFacet(facet, filter), list)
  })
  if (measures.length > 0) {
    jobs.push(async () => {
      const values = await table.summarize(measures, filter)
      result.summary = Object.fromEntries(measures.map(({ name }, i) => [name, values[i] ?? null]))
    })
  }
  async function work(): Promise<void> {
    for (let job = jobs.shift(); job; job = jobs.shift()) await job()
  }
  await Promise.all(Array.from({ length: workers }, work))
  return result
}

/** Reads a page together with the facets and the summary that its request asks for. If one fails, the rest are stopped. */
export async function withAggregations<Page>(
  table: Table,
  query: ListQuery,
  readPage: (table: Table) => Promise<Page>,
): Promise<[Page, Aggregations?]> {
  if (!query.facets?.length && !query.measures?.length) return [await readPage(table)]
  const { database } = table
  if (!database?.concurrent) return [await readPage(table), await readAggregations(table, query, 1)]
  const failure = new AbortController()
  const stoppable = database.under([...database.call.signals, failure.signal])
  try {
    return await Promise.all([readPage(stoppable), readAggregations(stoppable, query, CONNECTIONS)])
  } finally {
    failure.abort()
  }
}
