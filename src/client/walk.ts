import { byLinks } from './by-links.js'
import { byPosition } from './by-position.js'
import { Fault, WalkError } from './error.js'
import { checkOptions, type Progress, type WalkedPage, type WalkOptions } from './options.js'
import type { PageRef, Pager } from './pager.js'
import { type ParsedPage, read } from './parse-page.js'
import { PrefetchQueue } from './prefetch-queue.js'
import { createRequester } from './requester.js'

// Enough to catch any real loop of links, and few enough to keep memory flat.
const REMEMBERED = 10_000
// A list with a cache gives every row once only to a walk that asks for page n + 8 after page n has been answered.
const MOST_PAGES_AHEAD = 8

function choosePager(url: string | URL, options: WalkOptions): Pager {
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
 * Each page of a paged API, in order. When a reply gives a total, later pages are fetched concurrently.
 * Leaving the loop cancels what is in flight. A page that cannot be had or read ends the walk with a `WalkError`.
 * @example for await (const { items } of walkPages('https://api.example.com/tracks?size=500')) await save(items)
 */
export async function* walkPages<Item = unknown, Body = unknown>(
  url: string | URL,
  options: WalkOptions<Item, Body> = {},
): AsyncGenerator<WalkedPage<Item, Body>, void, undefined> {
  checkOptions(options)
  const { concurrency = 4, maxPages = Number.POSITIVE_INFINITY, signal } = options
  const pager = choosePager(url, options as WalkOptions)
  const queue = new PrefetchQueue(createRequester(options as WalkOptions), signal)
  const progress: Progress = { pages: 0, items: 0 }
  const visited = new Set<string>()
  const readPage = async (ref: PageRef) =>
    read(await queue.take(ref), options as WalkOptions, pager.isPaged || progress.pages > 0)
  const tooMany = (ref: PageRef) => new Fault(ref, `would go beyond maxPages, which is ${maxPages}.`)

  /** Finds the next page. An error is returned, not thrown, so that the current page is delivered first. */
  function plan(ref: PageRef, parsed: ParsedPage): PageRef | Fault | undefined {
    visited.add(ref.url)
    if (visited.size > REMEMBERED) visited.delete(visited.values().next().value as string)
    try {
      const next = pager.after(ref, parsed)
      return next && visited.has(next.url) ? new Fault(parsed, `leads to ${next.url}, which was read before.`) : next
    } catch (error) {
      if (error instanceof Fault) return error
      throw error
    }
  }

  let ref: PageRef | undefined = pager.start
  try {
    while (ref) {
      if (progress.pages >= maxPages && !ref.tentative) throw tooMany(ref)
      const parsed = await readPage(ref)
      const earlier: PageRef | undefined = progress.pages === 0 ? pager.restart?.(parsed) : undefined
      if (earlier) {
        ref = earlier
        continue
      }
      if (ref.tentative && parsed.items.length === 0 && !parsed.more) return
      if (progress.pages >= maxPages) throw tooMany(ref)

      const next = plan(ref, parsed)
      progress.pages += 1
      progress.items += parsed.items.length
      const ahead = parsed.page === undefined ? concurrency : Math.min(concurrency, MOST_PAGES_AHEAD)
      if (next && !(next instanceof Fault)) queue.prefetch(next, pager, Math.min(ahead, maxPages - progress.pages))

      const page = {
        items: parsed.items as Item[],
        body: parsed.body as Body,
        response: parsed.response,
        url: parsed.url,
      }
      if (page.items.length > 0) await options.onBatch?.(page.items, page)
      await options.onProgress?.({ ...progress, total: parsed.total, totalPages: parsed.totalPages })
      yield page
      if (next instanceof Fault) throw next
      ref = next
    }
  } catch (error) {
    throw error instanceof Fault ? new WalkError(error, pager.resume(ref ?? pager.start)) : error
  } finally {
    queue.close()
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
