// The HTTP side of the grids' data sources.

type Extra = Readonly<Record<string, unknown>>

/** The options of a grid's data source. */
export interface SourceOptions {
  /** Sent with each request. */
  headers?: RequestInit['headers']
  /** In place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>
  /**
   * More params for each request, such as a search or named filters. A function is called for each request.
   * @example params: () => ({ search: searchBox.value })
   */
  params?: Extra | (() => Extra)
  /** Told of each failed request. For a refusal, `message` is the server's own and `status` is the HTTP status. */
  onError?(error: Error & { status?: number }): void
}

export interface Poster {
  /** Sends JSON and gives the reply's JSON. */
  post(body: object): Promise<unknown>
  /** Aborts every request under way. Those reject with an `AbortError`, and `onError` is not told. */
  abort(): void
}

export function createPoster(url: string, options: SourceOptions = {}): Poster {
  let controller = new AbortController()

  async function send(body: object, signal: AbortSignal): Promise<unknown> {
    const { fetch = globalThis.fetch, params } = options
    const headers = new Headers(options.headers)
    headers.set('content-type', 'application/json')
    if (!headers.has('accept')) headers.set('accept', 'application/json')
    const extra = typeof params === 'function' ? params() : params
    const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify({ ...extra, ...body }), signal })
    if (!response.ok) throw await failureOf(response)
    return response.json()
  }

  return {
    async post(body) {
      const { signal } = controller
      try {
        const reply = await send(body, signal)
        // A reply that had already arrived, or a `fetch` that ignores the signal, is just as stale.
        signal.throwIfAborted()
        return reply
      } catch (error) {
        signal.throwIfAborted()
        options.onError?.(error as Error)
        throw error
      }
    },
    abort() {
      controller.abort()
      controller = new AbortController()
    },
  }
}

async function failureOf(response: Response): Promise<Error> {
  const { status } = response
  const body = (await response.json().catch(() => null)) as { detail?: unknown; message?: unknown } | null
  const told = [body?.detail, body?.message].find((text) => typeof text === 'string')
  return Object.assign(new Error(told ?? `The server answered with status ${status}.`), { status })
}
