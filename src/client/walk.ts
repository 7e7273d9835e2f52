import { byLinks } from './by-links.js'
import { byPosition } from './by-position.js'
import { Fault, WalkError } from './error.js'
import { checkOptions, type Progress, type WalkedPage, type WalkOptions } from './options.js'
import { type Reading, read } from './reading.js'
import { createRequester } from './requester.js'
import type { Route, Stop } from './route.js'
import { Window } from './window.js'

// Enough to catch any real loop of links, and few enough to keep memory flat.
const REMEMBERED = 10_000
// A list with a cache gives every row once only to a walk that asks for page n + 8 after page n has been answered.
const MOST_PAGES_AHEAD = 8

function chooseRoute(url: string | URL, options: WalkOptions): Route {
  const base = globalThis.location?.href
  const parsed = URL.canParse(url, base) && new URL(url, base)
  if (!parsed || !/^https?:$/.test(parsed.protocol))
    throw new TypeError(`A walk needs an http or https URL, not "${url}".`)
  if (parsed.username || parsed.password)
    throw new TypeError('A URL cannot hold a user or a password. Send them in `headers`.')
  const template = parsed.href.replace(/%7B(page|offset|cursor)%7D/gi, '{$1}')
  const [placeholder, ...others] = (['{page}', '{offset}', '{cursor}'] as const).filter((name) =>
    template.includes(name),
  )
  if (others.length > 0) throw new TypeError(`The URL has both ${placeholder} and ${others[0]}. Keep one.`)
  if (placeholder && placeholder !== '{cursor}') return byPosition(template, placeholder, options)
  if (placeholder && !options.next)
    throw new TypeError('{cursor} needs a `next` function that finds the cursor in a reply.')
  if (options.firstCursor !== undefined && !placeholder) throw new TypeError('`firstCursor` needs {cursor} in the URL.')
  if (options.firstPage !== undefined || options.step)
    throw new TypeError('`firstPage` and `step` need {page} or {offset} in the URL.')
  return byLinks(template, options)
}

/**
 * Each page of a paged API, in order. Where a reply tells the extent, later pages are fetched side by side.
 * Leaving the loop cancels what is in flight. A page that cannot be had or read ends the walk with a `WalkError`.
 * @example for await (const { items } of walkPages('https://api.example.com/tracks?size=500')) await save(items)
 */
export async function* walkPages<Item = unknown, Body = unknown>(
  url: string | URL,
  options: WalkOptions<Item, Body> = {},
): AsyncGenerator<WalkedPage<Item, Body>, void, undefined> {
  checkOptions(options)
  const { concurrency = 4, maxPages = Number.POSITIVE_INFINITY, signal } = options
  const route = chooseRoute(url, options as WalkOptions)
  const window = new Window(createRequester(options as WalkOptions), signal)
  const progress: Progress = { pages: 0, items: 0 }
  const visited = new Set<string>()
  const readPage = async (stop: Stop) =>
    read(await window.take(stop), options as WalkOptions, route.isPaged || progress.pages > 0)
  const tooMany = (stop: Stop) => new Fault(stop, `would go beyond maxPages, which is ${maxPages}.`)

  /** The next stop, or why there can be none, which must wait until this page has been delivered. */
  function plan(stop: Stop, reading: Reading): Stop | Fault | undefined {
    visited.add(stop.url)
    if (visited.size > REMEMBERED) visited.delete(visited.values().next().value as string)
    try {
      const next = route.after(stop, reading)
      return next && visited.has(next.url) ? new Fault(reading, `leads to ${next.url}, which was read before.`) : next
    } catch (error) {
      if (error instanceof Fault) return error
      throw error
    }
  }

  let stop: Stop | undefined = route.start
  try {
    while (stop) {
      if (progress.pages >= maxPages && !stop.tentative) throw tooMany(stop)
      const reading = await readPage(stop)
      const earlier: Stop | undefined = progress.pages === 0 ? route.restart?.(reading) : undefined
      if (earlier) {
        stop = earlier
        continue
      }
      if (stop.tentative && reading.items.length === 0 && !reading.more) return
      if (progress.pages >= maxPages) throw tooMany(stop)

      const next = plan(stop, reading)
      progress.pages += 1
      progress.items += reading.items.length
      const ahead = reading.page === undefined ? concurrency : Math.min(concurrency, MOST_PAGES_AHEAD)
      if (next && !(next instanceof Fault)) window.prefetch(next, route, Math.min(ahead, maxPages - progress.pages))

      const page = {
        items: reading.items as Item[],
        body: reading.body as Body,
        response: reading.response,
        url: reading.url,
      }
      if (page.items.length > 0) await options.onBatch?.(page.items, page)
      await options.onProgress?.({ ...progress, total: reading.total, totalPages: reading.totalPages })
      yield page
      if (next instanceof Fault) throw next
      stop = next
    }
  } catch (error) {
    throw error instanceof Fault ? new WalkError(error, route.resume(stop ?? route.start)) : error
  } finally {
    window.close()
  }
}

/**
 * Each item of a paged API, in order.
 * @example for await (const track of walkItems<Track>('https://api.example.com/tracks')) console.log(track.name)
 */
export async function* walkItems<Item = unknown, Body = unknown>(
  url: string | URL,
  options: WalkOptions<Item, Body> = {},
): AsyncGenerator<Item, void, undefined> {
  for await (const { items } of walkPages(url, options)) {
    for (const item of items) {
      options.signal?.throwIfAborted()
      yield item
    }
  }
}

/**
 * All the items of a paged API, in order. For more than memory holds, use `walkPages`.
 * @example const tracks = await fetchAll<Track>('https://api.example.com/tracks?size=500')
 */
export async function fetchAll<Item = unknown, Body = unknown>(
  url: string | URL,
  options: WalkOptions<Item, Body> = {},
): Promise<Item[]> {
  const all: Item[] = []
  for await (const { items } of walkPages(url, options)) for (const item of items) all.push(item)
  return all
}
