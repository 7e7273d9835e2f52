import type { Reply } from './requester.js'
import type { Route, Stop } from './route.js'

interface Pending {
  readonly stop: Stop
  readonly reply: Promise<Reply>
  readonly controller: AbortController
}

/** The pages that have been asked for and not yet taken, in order. Only taking one makes room for another. */
export class Window {
  private pending: Pending[] = []
  private readonly request: (url: string, signal: AbortSignal) => Promise<Reply>
  private readonly signal: AbortSignal | undefined

  constructor(request: Window['request'], signal: AbortSignal | undefined) {
    this.request = request
    this.signal = signal
    signal?.addEventListener('abort', this.cancel)
  }

  async take(stop: Stop): Promise<Reply> {
    this.signal?.throwIfAborted()
    const reply = await this.startWith(stop).reply
    this.signal?.throwIfAborted()
    this.pending.shift()
    return reply
  }

  /** Asks for up to `size` pages from `next` on. Where none can be guessed, nothing is asked for before it is wanted. */
  prefetch(next: Stop, route: Route, size: number): void {
    if (size < 2 || (this.pending.length === 0 && !route.guess(next))) return
    this.startWith(next)
    while (this.pending.length < size) {
      const stop = route.guess((this.pending.at(-1) as Pending).stop)
      if (!stop) return
      this.add(stop)
    }
  }

  close(): void {
    this.cancel()
    this.signal?.removeEventListener('abort', this.cancel)
  }

  private startWith(stop: Stop): Pending {
    const [first] = this.pending
    if (first?.stop.url === stop.url) return first
    this.cancel()
    return this.add(stop)
  }

  private add(stop: Stop): Pending {
    const controller = new AbortController()
    const pending = { stop, controller, reply: this.request(stop.url, controller.signal) }
    // A failure is reported in its turn, or not at all if the walk ends first.
    pending.reply.catch(() => {})
    this.pending.push(pending)
    return pending
  }

  private readonly cancel = () => {
    for (const { controller } of this.pending) controller.abort(this.signal?.reason)
    this.pending = []
  }
}
