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
  const at = (cursor: string): Stop => ({ url: template.replaceAll('{cursor}', encodeURIComponent(cursor)), cursor })
  const start =
    options.firstCursor === undefined && cursorParam
      ? { url: withParam(template, cursorParam) }
      : at(options.firstCursor ?? '')
  const { lastPage = Number.POSITIVE_INFINITY } = options
  let counter: Counter | undefined
  let pagesRead = 0

  function byEnvelope(stop: Stop, reading: Reading): Stop | undefined {
    const { page, cursor, more } = reading
    if (page !== undefined && stop.position !== undefined && page !== stop.position) {
      throw new Fault(
        reading,
        `gave page ${page} for page ${stop.position}. Put {page} in the URL where the API wants it.`,
      )
    }
    if (!more) return undefined
    const linked = linkedFrom(reading)
    if (page === undefined) {
      if (!cursor) throw new Fault(reading, 'says that more follows, but gives no cursor.')
      return { url: linked || withParam(withParam(reading.url, 'before'), 'after', cursor) }
    }
    const url = linked || withParam(reading.url, 'page', page + 1)
    const [param] = [...new URL(url).searchParams].findLast(([, value]) => value === String(page + 1)) ?? []
    const name = paramOf(url, 'page') === String(page + 1) ? 'page' : param
    counter = name && reading.lastPage !== undefined ? { param: name, step: 1, last: reading.lastPage } : undefined
    return { url, position: page + 1 }
  }

  function byHeader(stop: Stop, reading: Reading): Stop | undefined {
    const link = reading.links.get('next')
    if (link === undefined) return stop === start ? checkWhole(reading) : undefined
    const url = onOrigin(link, reading, 'links')
    counter = counterBetween(url, reading)
    return { url }
  }

  function following(stop: Stop, reading: Reading): Stop | undefined {
    if (!options.next) return reading.more === undefined ? byHeader(stop, reading) : byEnvelope(stop, reading)
    const next = askNext(reading, options)
    if (next === undefined) return undefined
    return hasCursor ? at(next) : { url: onOrigin(next, reading, 'links') }
  }

  /** Holds a stop against `lastPage`, by its page number or offset if it shows one, else by the pages read. */
  function wanted(stop: Stop | undefined): Stop | undefined {
    const shown = stop && paramOf(stop.url, counter?.param ?? 'page')
    return (stop?.position ?? (shown && /^\d+$/.test(shown) ? Number(shown) : pagesRead + 1)) > lastPage
      ? undefined
      : stop
  }

  return {
    start,
    isPaged: options.next !== undefined,
    after(stop, reading) {
      pagesRead += 1
      return wanted(following(stop, reading))
    },
    guess({ url, position }) {
      const next = counter && Number(paramOf(url, counter.param)) + counter.step
      if (!counter || !next || next > Math.min(counter.last, lastPage)) return undefined
      return { url: withParam(url, counter.param, next), position: position === undefined ? undefined : next }
    },
    resume: ({ url, cursor }) => (hasCursor ? { url: template, firstCursor: cursor || undefined } : { url }),
  }
}

/** Where an envelope's next link leads. It knows the params' names, but behind a proxy perhaps not the origin or the path. */
function linkedFrom(reading: Reading): string | undefined {
  const link = reading.links.get('next')
  if (!link || !URL.canParse(link, reading.url)) return undefined
  const [here, { search }] = [new URL(reading.url), new URL(link, reading.url)]
  return search === here.search ? onOrigin(link, reading, 'links') : Object.assign(here, { search }).href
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
  const isFurtherOn =
    links.has('prev') ||
    links.has('first') ||
    /[?&](p|page|offset|start|skip|cursor|after|since)=(?![01]?(&|$))/i.test(reading.url)
  if (isFurtherOn || !(total > items.length || totalPages > 1)) return undefined
  throw new Fault(reading, 'says that there is more, but not where. Give `next`, or put {page} or {offset} in the URL.')
}
