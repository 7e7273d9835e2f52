import { excerpt, Fault } from './error.js'
import type { WalkOptions } from './options.js'

/** A successful reply, parsed. */
export interface Reply {
  readonly url: string
  readonly response: Response
  readonly text: string
  readonly body: unknown
}

type Answer = Omit<Reply, 'body'>

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 10
const LONGEST_WAIT = 15 * 60_000
const LONGEST_TIMER = 2 ** 31 - 1

const isTransient = (status: number) => status === 408 || status === 429 || status >= 500

/** Fetches the pages of one walk. When one is told to slow down, they all wait. */
export function createRequester(options: WalkOptions): (url: string, signal: AbortSignal) => Promise<Reply> {
  const { timeout = 30_000, retries = 3, fetch: send = fetch } = options
  const headers = { accept: 'application/json', ...Object.fromEntries(new Headers(options.headers)) }
  let quietUntil = 0

  // Redirects are followed here, as `fetch` would take any header but Authorization to another origin.
  async function follow(start: string, signal: AbortSignal): Promise<Answer> {
    for (let [url, hops] = [start, 0]; ; hops++) {
      let response = await send(url, { headers, signal, redirect: 'manual' })
      // A browser hides where a redirect leads, but can be told to stay on the page's own origin.
      if (response.type === 'opaqueredirect') response = await send(url, { headers, signal, mode: 'same-origin' })
      const answer = { url: response.url || url, response, text: await response.text() }
      const location = REDIRECTS.includes(response.status) && response.headers.get('location')
      if (!location) return answer
      if (hops === MOST_REDIRECTS) throw new Fault(answer, `redirects more than ${MOST_REDIRECTS} times.`)
      url = onOrigin(location, answer, 'redirects')
    }
  }

  async function attempt(url: string, signal: AbortSignal): Promise<Answer | Fault> {
    const controller = new AbortController()
    const abort = () => controller.abort()
    const timer = setTimeout(abort, Math.min(timeout, LONGEST_TIMER))
    signal.addEventListener('abort', abort)
    try {
      return await follow(url, controller.signal)
    } catch (error) {
      signal.throwIfAborted()
      if (error instanceof Fault) throw error
      const { message, cause } = error as Error & { cause?: Error }
      return new Fault(
        { url },
        controller.signal.aborted ? `timed out after ${timeout} ms.` : `failed: ${cause?.message || message}.`,
        error,
      )
    } finally {
      clearTimeout(timer)
      signal.removeEventListener('abort', abort)
    }
  }

  return async (url, signal) => {
    for (let tries = 0, notBefore = 0; ; tries++) {
      while (Date.now() < Math.max(notBefore, quietUntil))
        await sleep(Math.max(notBefore, quietUntil) - Date.now(), signal)
      const outcome = await attempt(url, signal)
      const response = outcome instanceof Fault ? undefined : outcome.response
      if (response?.ok) return parse(outcome as Answer)

      const asked = retryAfter(response?.headers.get('retry-after'))
      if (tries >= retries || (response && !isTransient(response.status)) || (asked ?? 0) > LONGEST_WAIT) {
        throw outcome instanceof Fault ? outcome : refusal(outcome)
      }
      notBefore = Date.now() + (asked ?? Math.min(30_000, 250 * 2 ** tries) * (0.5 + Math.random() / 2))
      if (asked !== undefined || response?.status === 429) quietUntil = Math.max(quietUntil, notBefore)
    }
  }
}

/** A link or a redirect as a whole URL, if it stays on the origin that gave it. */
export function onOrigin(target: string, from: { url: string; response: Response }, verb: string): string {
  if (!URL.canParse(target, from.url)) throw new Fault(from, `${verb} to "${excerpt(target)}", which is no URL.`)
  const url = new URL(target, from.url)
  if (url.origin === new URL(from.url).origin) return url.href
  throw new Fault(from, `${verb} to another origin, ${excerpt(url.href)}, which is not followed.`)
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const end = () => {
      clearTimeout(timer)
      signal.removeEventListener('abort', end)
      signal.aborted ? reject(signal.reason) : resolve()
    }
    const timer = setTimeout(end, signal.aborted ? 0 : ms)
    signal.addEventListener('abort', end)
  })
}

/** Milliseconds, from seconds or from a date. */
function retryAfter(header: string | null | undefined): number | undefined {
  if (!header) return undefined
  const wait = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()
  return Number.isNaN(wait) ? undefined : Math.max(0, wait)
}

function parse(answer: Answer): Reply {
  try {
    return { ...answer, body: answer.response.status === 204 ? undefined : JSON.parse(answer.text) }
  } catch (error) {
    throw new Fault(
      answer,
      `answered ${answer.response.status} with what is not JSON: "${excerpt(answer.text)}".`,
      error,
    )
  }
}

function refusal(answer: Answer): Fault {
  const { status, statusText, headers } = answer.response
  const wait = headers.has('retry-after') ? ` (Retry-After: ${headers.get('retry-after')})` : ''
  return new Fault(answer, `answered ${status}${wait}: "${excerpt(ownMessage(answer.text)) || statusText}".`)
}

function ownMessage(text: string): string {
  try {
    const { detail, message, error } = JSON.parse(text)
    return [detail, message, error?.message, error].find((part) => typeof part === 'string' && part) ?? text
  } catch {
    return text
  }
}
