import type { Page, PageLinks } from '../core/page.js'
import type { ListQuery } from '../core/query.js'
import { decodeComponent } from '../request/form.js'
import type { Incoming } from '../request/incoming.js'
import { given } from '../request/param-values.js'

// Proxies commonly allow 4 KB for all of a reply's headers.
const LONGEST = 3072

const RELATIONS = ['first', 'prev', 'next', 'last'] as const

// Commas and semicolons are legal in a link, but many clients split the header on them.
const encodeUnsafe = (text: string) =>
  text.replace(/[^\w.~!$&()*+/:=?@%-]+|%(?![0-9a-fA-F]{2})/g, (run) =>
    encodeURIComponent(run.toWellFormed()).replaceAll("'", '%27'),
  )

function nameOf(pair: string): string {
  const at = pair.indexOf('=')
  const name = at < 0 ? pair : pair.slice(0, at)
  return /^\w*$/.test(name)
    ? name
    : String(decodeComponent(name))
        .trim()
        .replace(/\[\d*\]$/, '')
}

/** For each relation, the rows that its page skips. */
function offsetsAround(page: Page, { offset, size }: ListQuery): Record<keyof PageLinks, number | undefined> {
  const last = page.pages === null || !page.exact ? undefined : Math.max(0, page.pages - 1) * size
  return {
    first: 0,
    prev: offset === 0 ? undefined : Math.max(0, Math.min(offset - size, last ?? offset)),
    next: page.last ? undefined : offset + size,
    last,
  }
}

/** For each relation, the param that leads there. */
function pageLinks(page: Page, query: ListQuery, offsetParam?: string): Record<string, string | undefined> {
  const { list, params, size } = query
  const bracketed = list.params.page.map((name) => `${name}[number]`).find((name) => params.all(name).length > 0)
  const param = encodeURIComponent(offsetParam ?? bracketed ?? given(params, list, 'page').param)
  const to = (target: number | undefined) =>
    target === undefined ? undefined : `${param}=${offsetParam ? target : list.firstPage + target / size}`
  const { first, prev, next, last } = offsetsAround(page, query)
  return { first: to(first), prev: to(prev), next: to(next), last: to(last) }
}

function cursorLinks({ cursors }: Page, { list: { params } }: ListQuery): Record<string, string | undefined> {
  const to = ([param]: readonly string[], cursor?: string | null) =>
    param && cursor ? `${encodeURIComponent(param)}=${cursor}` : undefined
  return {
    first: cursors?.prev ? '' : undefined,
    prev: to(params.before, cursors?.prev),
    next: to(params.after, cursors?.next),
  }
}

/** The request's URL, with its position changed to that of each page nearby. */
export function linksOf(
  page: Page,
  query: ListQuery,
  incoming: Incoming,
  offsetParam = query.list.protocol.offsetParam,
): PageLinks {
  if (incoming.body) return {}
  const { baseUrl = '', params } = query.list
  const moves = (name: string) =>
    name === offsetParam ||
    params.page.includes(name.endsWith('[number]') ? name.slice(0, -'[number]'.length) : name) ||
    params.page.includes(name) ||
    params.after.includes(name) ||
    params.before.includes(name)
  const kept = incoming.query.split('&').filter((pair) => pair && !moves(nameOf(pair)))
  const path = encodeUnsafe(incoming.path.replace(/^https?:\/\/[^/]*/i, ''))
  // A relative link that began with two slashes would lead to another host.
  const start = `${baseUrl || (path.startsWith('//') ? '/.' : '')}${path}?`
  const others = encodeUnsafe(kept.join('&'))

  const positions = page.cursors ? cursorLinks(page, query) : pageLinks(page, query, offsetParam)
  const links: Partial<Record<keyof PageLinks, string>> = {}
  for (const rel of RELATIONS) {
    const position = positions[rel]
    if (position !== undefined) links[rel] = `${start}${others}${others && position ? '&' : ''}${position}`
  }
  return links
}

/** The value of a `Link` header (RFC 8288), or `undefined` if there are no links. It leaves out links to the page itself. */
export function linkHeader(page: Page, query: ListQuery, incoming: Incoming): string | undefined {
  if (query.list.protocol.links === false) return undefined
  const links = linksOf(page, query, incoming)
  const offsets = page.cursors ? undefined : offsetsAround(page, query)
  const leadAway = RELATIONS.filter((rel) => links[rel] !== undefined && offsets?.[rel] !== query.offset)
  const write = (rels: readonly (keyof PageLinks)[]) => rels.map((rel) => `<${links[rel]}>; rel="${rel}"`).join(', ')
  const whole = write(leadAway)
  const header = whole.length <= LONGEST ? whole : write(leadAway.filter((rel) => rel === 'next'))
  return header && header.length <= LONGEST ? header : undefined
}
