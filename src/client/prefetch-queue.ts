import type { PageRef, Pager } from './pager.js'
import type { Reply } from './requester.js'

interface Pending {
  readonly ref: PageRef
  readonly reply: Promise<Reply>
  readonly controller: AbortController
}

/** The pages that have been asked for and not yet taken, in order. Only taking one makes room for another. */
export class PrefetchQueue {
  private pending: Pending[] = []
  private readonly request: (url: string, signal: AbortSignal) => Promise<Reply>
  private readonly signal: AbortSignal | undefined

  constructor(request: PrefetchQueue['request'], signal: AbortSignal | undefined) {
    this.request = request
    this.signal = signal
    signal?.addEventListener('abort', this.cancel)
  }

  async take(ref: PageRef): Promise<Reply> {
    this.signal?.throwIfAborted()
    const reply = await this.startWith(ref).reply
    this.signal?.throwIfAborted()
    this.pending.shift()
    return reply
  }

  /** Asks for up to `size` pages from `next` on. If later pages' URLs cannot be predicted, it prefetches none. */
  prefetch(next: PageRef, pager: Pager, size: number): void {
    if (size < 2 || (this.pending.length === 0 && !pager.guess(next))) return
    this.startWith(next)
    while (this.pending.length < size) {
      const ref = pager.guess((this.pending.at(-1) as Pending).ref)
      if (!ref) return
      this.add(ref)
    }
  }

  close(): void {
    this.cancel()
    this.signal?.removeEventListener('abort', this.cancel)
  }

  private startWith(ref: PageRef): Pending {
    const [first] = this.pending
    if (first?.ref.url === ref.url) return first
    this.cancel()
    return this.add(ref)
  }

  private add(ref: PageRef): Pending {
    const controller = new AbortController()
    const pending = { ref, controller, reply: this.request(ref.url, controller.signal) }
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
