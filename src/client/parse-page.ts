import { excerpt, Fault } from './error.js'
import { parseLinks } from './link-header.js'
import type { WalkOptions } from './options.js'
import type { Reply } from './requester.js'

/** A reply with its items, its links and what it says about further pages. */
export interface ParsedPage extends Reply, Envelope {
  readonly items: unknown[]
  readonly links: ReadonlyMap<string, string>
}

interface Envelope {
  /** The page's number, if the reply is one of pagewright's envelopes. */
  readonly page?: number
  readonly lastPage?: number
  readonly cursor?: string
  /** Whether more follows, if the reply says. */
  readonly more?: boolean
  readonly total?: number
  readonly totalPages?: number
}

type Json = Record<string, unknown>

const asObject = (value: unknown) => (typeof value === 'object' && value !== null ? (value as Json) : {})

/** A count, which may come as text. APIs say null or -1 for one that they do not know. */
function toCount(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() ? Number(value) : value
  return typeof number === 'number' && Number.isFinite(number) && number >= 0 ? Math.ceil(number) : undefined
}

/** Reads the page, cursor, `perPage` and `dataEnvelope` replies. */
function recognize(body: Json, count: number, links: ReadonlyMap<string, string>): Envelope | undefined {
  const total = toCount(body.total)
  if (typeof body.last === 'boolean' && Array.isArray(body.items)) {
    if ('next_cursor' in body)
      return { more: !body.last, total, cursor: typeof body.next_cursor === 'string' ? body.next_cursor : undefined }
    const page = toCount(body.page)
    if (page !== undefined)
      return { more: !body.last, total, page, lastPage: toCount(body.max_page), totalPages: toCount(body.total_pages) }
  }
  const meta = 'page_count' in body ? body : asObject(body.pagination)
  const [page, size] = [toCount(meta.page), toCount(meta.per_page)]
  if (page === undefined || size === undefined || !('page_count' in meta || 'max_page' in meta)) return undefined
  const lastPage = toCount(meta.page_count ?? meta.max_page)
  const counted = lastPage !== undefined && meta.total_exact !== false
  // These replies have no `last`, and a cached count may lag behind the rows.
  const more = links.has('next') || (counted ? page < lastPage : !links.has('first') && count >= size)
  return { more, page, lastPage, totalPages: lastPage, total: toCount(meta.total_count ?? meta.total) }
}

const MORE = /^(next|more$|has_?(more|next))/i

/** Whether a reply of unknown shape seems to point to another page, at its top or one level down. */
function hintsAtMore(body: Json): boolean {
  const parts = [
    body,
    ...Object.values(body)
      .filter((value) => !Array.isArray(value))
      .map(asObject),
  ]
  return parts.some((part) => Object.entries(part).some(([name, value]) => value && MORE.test(name)))
}

/** `isPaged` says that the way to the next page does not depend on knowing the reply's shape. */
export function read(reply: Reply, options: WalkOptions, isPaged: boolean): ParsedPage {
  const links = parseLinks(reply.response.headers.get('link'))
  if (reply.body === undefined) return { ...reply, links, items: [] }
  const body = asObject(reply.body)
  const unreadable = (problem: string, cause?: unknown) =>
    new Fault(reply, `answered ${reply.response.status}, but ${problem}. The reply is ${excerpt(reply.text)}.`, cause)

  function ask(name: 'items' | 'total' | 'totalPages'): unknown {
    try {
      return options[name]?.(reply.body)
    } catch (error) {
      throw unreadable(`the \`${name}\` function failed on it (${error})`, error)
    }
  }

  const items = options.items ? ask('items') : [body, body.items, body.data, body.results].find(Array.isArray)
  if (!Array.isArray(items))
    throw unreadable(
      options.items ? 'the `items` function gave no array' : 'its items cannot be found; give an `items` function',
    )
  if (items.length === 0 && body.error) throw unreadable('it holds an error')
  const envelope = recognize(body, items.length, links)
  const isLinked = ['next', 'prev', 'first', 'last'].some((relation) => links.has(relation))
  if (!envelope && !isPaged && !isLinked && !Array.isArray(body) && (!options.items || hintsAtMore(body))) {
    throw unreadable(
      'it does not say, in a way that is known, whether more pages follow; give `next`, or put {page} or {offset} in the URL',
    )
  }
  const exact = (count: unknown) => (body.total_exact === false ? undefined : toCount(count))
  const total = exact(ask('total')) ?? envelope?.total
  return { ...reply, ...envelope, links, items, total, totalPages: exact(ask('totalPages')) ?? envelope?.totalPages }
}

/** Calls the `next` option. Returns `undefined` after the last page. */
export function askNext(parsed: ParsedPage, options: WalkOptions): string | undefined {
  try {
    const next = parsed.body === undefined ? undefined : options.next?.(parsed.body)
    return next || next === 0 ? String(next) : undefined
  } catch (error) {
    throw new Fault(
      parsed,
      `answered ${parsed.response.status}, but the \`next\` function failed on it (${error}).`,
      error,
    )
  }
}
