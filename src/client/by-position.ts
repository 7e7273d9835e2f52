import { Fault } from './error.js'
import type { WalkOptions } from './options.js'
import { askNext, type Reading } from './reading.js'
import { onOrigin } from './requester.js'
import type { Route, Stop } from './route.js'

// So many equal replies in a row mean that the API ignores the placeholder, and the walk would never end.
const MOST_REPEATS = 100

/** Counts through a `{page}` or `{offset}` placeholder. */
export function byPosition(template: string, placeholder: '{page}' | '{offset}', options: WalkOptions): Route {
  const isOffset = placeholder === '{offset}'
  const { lastPage } = options
  let first = options.firstPage ?? (isOffset ? 0 : 1)
  /** The last position, by the latest reply that told. */
  let extent: number | undefined
  let size = 0
  let previous = { text: '', repeats: 0 }

  const at = (position: number, tentative = false): Stop => ({
    url: template.replaceAll(placeholder, String(position)),
    position,
    tentative,
  })

  function advance(position: number, received: number): number {
    const next = options.step ? options.step(position) : position + (isOffset ? received : 1)
    if (Number.isFinite(next) && (next > position || !options.step)) return next
    throw new TypeError(`\`step\` must give a larger number, but gave ${next} for ${position}.`)
  }

  function extentBy({ total, totalPages, lastPage: told }: Reading): number | undefined {
    if (isOffset && total !== undefined) return total - 1
    const pages = totalPages ?? (total !== undefined && size > 0 ? Math.ceil(total / size) : undefined)
    if (pages === undefined) return undefined
    if (isOffset) return (pages - 1) * (advance(first, size) - first)
    return told ?? (first === 0 ? pages - 1 : pages)
  }

  function checkMoving(reading: Reading): void {
    previous = { text: reading.text, repeats: reading.text === previous.text ? previous.repeats + 1 : 0 }
    if (previous.repeats < MOST_REPEATS || options.maxPages) return
    throw new Fault(
      reading,
      `gave the same reply as the ${MOST_REPEATS} pages before it, so the API seems to ignore ${placeholder}.`,
    )
  }

  function after({ position = first }: Stop, reading: Reading): Stop | undefined {
    const { items, links, more } = reading
    size = isOffset ? items.length || size : Math.max(size, items.length)
    if (options.next) {
      const next = askNext(reading, options)
      return next === undefined
        ? undefined
        : /^\d+$/.test(next)
          ? at(Number(next))
          : { url: onOrigin(next, reading, 'links') }
    }
    extent = extentBy(reading) ?? extent
    const next = advance(position, items.length)
    if (next === position || more === false) return undefined
    if (more || links.has('next')) return at(next)
    if (extent !== undefined) return next <= extent ? at(next) : undefined
    if (items.length === 0 || links.has('first') || links.has('prev')) return undefined
    checkMoving(reading)
    return at(next, true)
  }

  const wanted = (stop: Stop | undefined) =>
    lastPage !== undefined && (stop?.position ?? 0) > lastPage ? undefined : stop

  return {
    start: at(first),
    isPaged: true,
    after: (stop, reading) => wanted(after(stop, reading)),
    guess({ position = first }) {
      const next = advance(position, size)
      return !options.next && next > position && next <= (extent ?? lastPage ?? -1) ? wanted(at(next)) : undefined
    },
    restart({ body }) {
      if (
        isOffset ||
        options.firstPage !== undefined ||
        first === 0 ||
        (body as { first?: unknown } | undefined)?.first !== false
      )
        return undefined
      first = 0
      return at(0)
    },
    // A resumed walk cannot tell that its pages were counted from 0, so it is told the last one.
    resume: ({ url, position }) =>
      position === undefined
        ? { url }
        : { url: template, firstPage: position, lastPage: lastPage ?? (first === 0 && !isOffset ? extent : undefined) },
  }
}
