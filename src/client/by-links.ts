import { Fault } from './error.js'
import type { WalkOptions } from './options.js'
import type { PageRef, Pager } from './pager.js'
import { askNext, type ParsedPage } from './parse-page.js'
import { onOrigin } from './requester.js'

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
export function byLinks(template: string, options: WalkOptions): Pager {
  const hasCursor = template.includes('{cursor}')
  const cursorParam = [...new URL(template).searchParams].find(([, value]) => value === '{cursor}')?.[0]
  const at = (cursor: string): PageRef => ({ url: template.replaceAll('{cursor}', encodeURIComponent(cursor)), cursor })
  const start =
    options.firstCursor === undefined && cursorParam
      ? { url: withParam(template, cursorParam) }
      : at(options.firstCursor ?? '')
  const { lastPage = Number.POSITIVE_INFINITY } = options
  let counter: Counter | undefined
  let pagesRead = 0

  function byEnvelope(ref: PageRef, parsed: ParsedPage): PageRef | undefined {
    const { page, cursor, more } = parsed
    if (page !== undefined && ref.position !== undefined && page !== ref.position) {
      throw new Fault(
        parsed,
        `gave page ${page} for page ${ref.position}. Put {page} in the URL where the API wants it.`,
      )
    }
    if (!more) return undefined
    const linked = linkedFrom(parsed)
    if (page === undefined) {
      if (!cursor) throw new Fault(parsed, 'says that more follows, but gives no cursor.')
      return { url: linked || withParam(withParam(parsed.url, 'before'), 'after', cursor) }
    }
    const url = linked || withParam(parsed.url, 'page', page + 1)
    const [param] = [...new URL(url).searchParams].findLast(([, value]) => value === String(page + 1)) ?? []
    const name = paramOf(url, 'page') === String(page + 1) ? 'page' : param
    counter = name && parsed.lastPage !== undefined ? { param: name, step: 1, last: parsed.lastPage } : undefined
    return { url, position: page + 1 }
  }

  function byHeader(ref: PageRef, parsed: ParsedPage): PageRef | undefined {
    const link = parsed.links.get('next')
    if (link === undefined) return ref === start ? checkWhole(parsed) : undefined
    const url = onOrigin(link, parsed, 'links')
    counter = counterBetween(url, parsed)
    return { url }
  }

  function following(ref: PageRef, parsed: ParsedPage): PageRef | undefined {
    if (!options.next) return parsed.more === undefined ? byHeader(ref, parsed) : byEnvelope(ref, parsed)
    const next = askNext(parsed, options)
    if (next === undefined) return undefined
    return hasCursor ? at(next) : { url: onOrigin(next, parsed, 'links') }
  }

  /** Returns `undefined` for a page beyond `lastPage`, judged by its number or offset, or else by the pages read. */
  function wanted(ref: PageRef | undefined): PageRef | undefined {
    const shown = ref && paramOf(ref.url, counter?.param ?? 'page')
    return (ref?.position ?? (shown && /^\d+$/.test(shown) ? Number(shown) : pagesRead + 1)) > lastPage
      ? undefined
      : ref
  }

  return {
    start,
    isPaged: options.next !== undefined,
    after(ref, parsed) {
      pagesRead += 1
      return wanted(following(ref, parsed))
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
function linkedFrom(parsed: ParsedPage): string | undefined {
  const link = parsed.links.get('next')
  if (!link || !URL.canParse(link, parsed.url)) return undefined
  const [here, { search }] = [new URL(parsed.url), new URL(link, parsed.url)]
  return search === here.search ? onOrigin(link, parsed, 'links') : Object.assign(here, { search }).href
}

/** The page number or offset in which a reply's `next` and `last` links differ, if they differ in nothing else. */
function counterBetween(next: string, { links, url }: ParsedPage): Counter | undefined {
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
function checkWhole(parsed: ParsedPage): undefined {
  const { items, links, response, totalPages = 1, total = Number(response.headers.get('x-total-count')) } = parsed
  const isFurtherOn =
    links.has('prev') ||
    links.has('first') ||
    /[?&](p|page|offset|start|skip|cursor|after|since)=(?![01]?(&|$))/i.test(parsed.url)
  if (isFurtherOn || !(total > items.length || totalPages > 1)) return undefined
  throw new Fault(parsed, 'says that there is more, but not where. Give `next`, or put {page} or {offset} in the URL.')
}
