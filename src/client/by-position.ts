import { Fault } from './error.js'
import type { WalkOptions } from './options.js'
import type { PageRef, Pager } from './pager.js'
import { askNext, type ParsedPage } from './parse-page.js'
import { onOrigin } from './requester.js'

// So many equal replies in a row mean that the API ignores the placeholder, and the walk would never end.
const MOST_REPEATS = 100

/** Counts through a `{page}` or `{offset}` placeholder. */
export function byPosition(template: string, placeholder: '{page}' | '{offset}', options: WalkOptions): Pager {
  const isOffset = placeholder === '{offset}'
  const { lastPage } = options
  let first = options.firstPage ?? (isOffset ? 0 : 1)
  /** The last page number or offset, from the latest reply that gave a total. */
  let extent: number | undefined
  let latest: ParsedPage | undefined
  let [size, pagesRead, repeats] = [0, 0, 0]

  const at = (position: number, tentative = false): PageRef => ({
    url: template.replaceAll(placeholder, String(position)),
    position,
    tentative,
  })

  function advance(position: number, received: number): number {
    const next = options.step ? options.step(position) : position + (isOffset ? received : 1)
    if (Number.isFinite(next) && (next > position || !options.step)) return next
    throw new TypeError(`\`step\` must give a larger number, but gave ${next} for ${position}.`)
  }

  function extentBy({ total, totalPages, lastPage: told }: ParsedPage, position: number): number | undefined {
    const stride = advance(position, size) - position
    // A page number that steps by the size is an offset in all but name.
    const countsItems = isOffset || (stride > 1 && stride === size)
    if (countsItems && total !== undefined) return first === 1 ? total : total - 1
    const pages = totalPages ?? (total !== undefined && size > 0 ? Math.ceil(total / size) : undefined)
    if (pages === undefined) return undefined
    if (countsItems) return position + (pages - pagesRead) * stride
    return told ?? (first === 0 ? pages - 1 : pages)
  }

  function following(position: number, parsed: ParsedPage): PageRef | undefined {
    const { items, links, more } = parsed
    if (options.next) {
      const next = askNext(parsed, options)
      return next === undefined
        ? undefined
        : /^\d+$/.test(next)
          ? at(Number(next))
          : { url: onOrigin(next, parsed, 'links') }
    }
    extent = extentBy(parsed, position) ?? extent
    const next = advance(position, items.length)
    if (next === position || more === false) return undefined
    if (more || links.has('next')) return at(next)
    if (extent !== undefined) return next <= extent ? at(next) : undefined
    return items.length === 0 || links.has('first') || links.has('prev') ? undefined : at(next, true)
  }

  function after({ position = first }: PageRef, parsed: ParsedPage): PageRef | undefined {
    const { items, text, page, more } = parsed
    const isSame =
      latest &&
      items.length > 0 &&
      (text === latest.text || (more && JSON.stringify(items) === JSON.stringify(latest.items)))
    repeats = isSame ? repeats + 1 : 0
    size = isOffset ? items.length || size : Math.max(size, items.length)
    pagesRead += 1
    latest = parsed
    // A list that counts from 1 answers page 0 with page 1.
    const next = following(!isOffset && pagesRead === 1 ? Math.max(position, page ?? position) : position, parsed)
    // Equal pages of plain values may be true, so those get the benefit of the doubt.
    const isStuck = repeats >= MOST_REPEATS || (repeats > 0 && typeof items[0] === 'object' && (more || !next))
    if (isStuck && !options.maxPages)
      throw new Fault(parsed, `gave the same items as the page before it, so the API seems to ignore ${placeholder}.`)
    return next
  }

  const wanted = (ref: PageRef | undefined) =>
    lastPage !== undefined && (ref?.position ?? 0) > lastPage ? undefined : ref

  return {
    start: at(first),
    isPaged: true,
    after: (ref, parsed) => wanted(after(ref, parsed)),
    guess({ position = first }) {
      const next = advance(position, size)
      return !options.next && next > position && next <= (extent ?? lastPage ?? -1) ? wanted(at(next)) : undefined
    },
    restart({ body, links }) {
      const hasEarlier = links.has('prev') || (body as { first?: unknown } | undefined)?.first === false
      if (isOffset || options.firstPage !== undefined || first === 0 || !hasEarlier) return undefined
      first = 0
      return at(0)
    },
    resume({ url, position }) {
      if (position === undefined) return { url }
      if (pagesRead === 0) return { url: template, firstPage: options.firstPage, lastPage }
      // A resumed walk cannot tell that a foreign API counted its pages from 0, so it is told the last one.
      const needsEnd = first === 0 && !isOffset && latest?.more === undefined
      return { url: template, firstPage: position, lastPage: lastPage ?? (needsEnd ? extent : undefined) }
    },
  }
}
