import { type Signal, within } from './stopping.js'

/** Hands out a fixed number of permits, first come first served. */
export class Semaphore {
  readonly size: number
  private free: number
  private readonly waiting = new Set<{ readonly permits: number; grant(): void }>()

  constructor(size: number) {
    this.size = size
    this.free = size
  }

  /** Waits for `permits`, or until a signal aborts. Returns the function that gives them back. */
  async acquire(permits: number, signals: readonly Signal[]): Promise<() => void> {
    const waiter = { permits, grant() {} }
    const granted = new Promise<void>((grant) => this.waiting.add(Object.assign(waiter, { grant })))
    const release = () => {
      if (!this.waiting.delete(waiter)) this.free += permits
      this.serve()
    }
    this.serve()
    try {
      await within(granted, signals)
      return release
    } catch (error) {
      release()
      throw error
    }
  }

  private serve(): void {
    for (const waiter of this.waiting) {
      if (waiter.permits > this.free) return
      this.free -= waiter.permits
      this.waiting.delete(waiter)
      waiter.grant()
    }
  }
}
