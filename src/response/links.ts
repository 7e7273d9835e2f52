import type { Page } from '../core/page.js'
import type { ListQuery } from '../core/query.js'
import { decodeComponent } from '../request/form.js'
import type { Incoming } from '../request/incoming.js'
import { given } from '../request/param-values.js'

// Proxies commonly allow 4 KB for all of a reply's headers.
const LONGEST = 3072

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

/** For each relation, the param that leads there. */
function pageLinks(page: Page, { list, params, offset, size }: ListQuery): Record<string, string | undefined> {
  const { offsetParam } = list.protocol
  const bracketed = list.params.page.map((name) => `${name}[number]`).find((name) => params.all(name).length > 0)
  const param = encodeURIComponent(offsetParam ?? bracketed ?? given(params, list, 'page').param)
  const to = (target: number | undefined) =>
    target === undefined || target === offset
      ? undefined
      : `${param}=${offsetParam ? target : list.firstPage + target / size}`
  const end = page.pages === null || !page.exact ? undefined : Math.max(0, page.pages - 1) * size
  return {
    first: to(0),
    prev: to(Math.max(0, Math.min(offset - size, end ?? offset))),
    next: page.last ? undefined : to(offset + size),
    last: to(end),
  }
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

/** The value of a `Link` header (RFC 8288), or nothing. */
export function linkHeader(page: Page, query: ListQuery, incoming: Incoming): string | undefined {
  const { baseUrl = '', params, protocol } = query.list
  if (incoming.body || protocol.links === false) return undefined

  const moving = [
    ...params.page.flatMap((name) => [name, `${name}[number]`]),
    ...params.after,
    ...params.before,
    protocol.offsetParam,
  ]
  const kept = incoming.query.split('&').filter((pair) => pair && !moving.includes(nameOf(pair)))
  const path = encodeUnsafe(incoming.path.replace(/^https?:\/\/[^/]*/i, ''))
  // A relative link that began with two slashes would lead to another host.
  const start = `${baseUrl || (path.startsWith('//') ? '/.' : '')}${path}?`
  const others = encodeUnsafe(kept.join('&'))

  const links = new Map<string, string>()
  for (const [rel, position] of Object.entries((page.cursors ? cursorLinks : pageLinks)(page, query))) {
    if (position !== undefined)
      links.set(rel, `<${start}${others}${others && position ? '&' : ''}${position}>; rel="${rel}"`)
  }
  return [[...links.values()].join(', '), links.get('next')].find((header) => header && header.length <= LONGEST)
}
