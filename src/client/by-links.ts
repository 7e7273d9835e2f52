import { Fault } from './error.js'
import type { WalkOptions } from './options.js'
import { askNext, type Reading } from './reading.js'
import { onOrigin } from './requester.js'
import type { Route, Stop } from './route.js'

/** A param that counts up by `step` as far as `last`. */
interface Counter {
  readonly param: string
  readonly step: number
  readonly last: number
}

const paramOf = (url: string, name: string) => new URL(url).searchParams.get(name)

/** Sets or drops one param, and leaves the spelling of the others alone. */
function withParam(url: string, name: string, value?: string | number): string {
  const changed = new URL(url)
  const pairs = changed.search.slice(1).split('&').filter(Boolean)
  const at = pairs.findIndex((pair) => new URLSearchParams(pair).has(name))
  const pair = value === undefined ? [] : [String(new URLSearchParams({ [name]: String(value) }))]
  pairs.splice(at < 0 ? pairs.length : at, 1, ...pair)
  changed.search = pairs.join('&')
  return changed.href
}

/** Goes where each reply points: by the `next` option, by one of our envelopes, or by a `Link` header. */
export function byLinks(template: string, options: WalkOptions): Route {
  const hasCursor = template.includes('{cursor}')
  const cursorParam = [...new URL(template).searchParams].find(([, value]) => value === '{cursor}')?.[0]
  const start = cursorParam ? withParam(template, cursorParam) : template.replaceAll('{cursor}', '')
  let counter: Counter | undefined

  function byEnvelope(stop: Stop, reading: Reading): Stop | undefined {
    const { page, cursor, links, more, lastPage } = reading
    if (page !== undefined && stop.position !== undefined && page !== stop.position) {
      throw new Fault(
        reading,
        `gave page ${page} for page ${stop.position}. Put {page} in the URL where the API wants it.`,
      )
    }
    if (!more || (page !== undefined && page >= (options.lastPage ?? Number.POSITIVE_INFINITY))) return undefined
    // The link knows the params' names, but behind a proxy perhaps not the origin or the path.
    const link = links.get('next')
    const linked =
      link &&
      URL.canParse(link, reading.url) &&
      Object.assign(new URL(reading.url), { search: new URL(link, reading.url).search }).href
    if (page === undefined) {
      if (!cursor) throw new Fault(reading, 'says that more follows, but gives no cursor.')
      return { url: linked || withParam(withParam(reading.url, 'before'), 'after', cursor) }
    }
    const url = linked || withParam(reading.url, 'page', page + 1)
    const [param] = [...new URL(url).searchParams].findLast(([, value]) => value === String(page + 1)) ?? []
    const name = paramOf(url, 'page') === String(page + 1) ? 'page' : param
    counter =
      name && lastPage !== undefined
        ? { param: name, step: 1, last: Math.min(lastPage, options.lastPage ?? lastPage) }
        : undefined
    return { url, position: page + 1 }
  }

  function byHeader(stop: Stop, reading: Reading): Stop | undefined {
    const link = reading.links.get('next')
    if (link === undefined) return stop.url === start ? checkWhole(reading) : undefined
    const url = onOrigin(link, reading, 'links')
    counter = counterBetween(url, reading)
    const isPast =
      counter?.step === 1 && Number(paramOf(url, counter.param)) > (options.lastPage ?? Number.POSITIVE_INFINITY)
    return isPast ? undefined : { url }
  }

  return {
    start: { url: start },
    isPaged: options.next !== undefined,
    after(stop, reading) {
      if (!options.next) return reading.more === undefined ? byHeader(stop, reading) : byEnvelope(stop, reading)
      const next = askNext(reading, options)
      if (next === undefined) return undefined
      return {
        url: hasCursor ? template.replaceAll('{cursor}', encodeURIComponent(next)) : onOrigin(next, reading, 'links'),
      }
    },
    guess({ url, position }) {
      const next = counter && Number(paramOf(url, counter.param)) + counter.step
      if (!counter || !next || next > counter.last) return undefined
      return { url: withParam(url, counter.param, next), position: position === undefined ? undefined : next }
    },
    resume: ({ url }) => ({ url: hasCursor && cursorParam && url === start ? template : url }),
  }
}

/** The page number or offset in which a reply's `next` and `last` links differ, if they differ in nothing else. */
function counterBetween(next: string, { links, url }: Reading): Counter | undefined {
  const link = links.get('last')
  if (!link || !URL.canParse(link, url)) return undefined
  const end = new URL(link, url).href
  for (const [param, value] of new URL(next).searchParams) {
    if (!/^(p|page(\W|_)?(number)?\]?|offset|start|skip)$/i.test(param) || !/^\d+$/.test(value)) continue
    const last = Number(paramOf(end, param))
    const step = /^p/i.test(param) ? 1 : Number(value) - Number(paramOf(url, param))
    if (step > 0 && withParam(next, param, last) === end) return { param, step, last }
  }
  return undefined
}

/** Refuses to end on a first page that says it is not all. */
function checkWhole(reading: Reading): undefined {
  const { items, links, response, totalPages = 1, total = Number(response.headers.get('x-total-count')) } = reading
  if (links.has('prev') || links.has('first') || !(total > items.length || totalPages > 1)) return undefined
  throw new Fault(reading, 'says that there is more, but not where. Give `next`, or put {page} or {offset} in the URL.')
}
