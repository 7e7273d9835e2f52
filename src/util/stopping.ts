/** As much of an `AbortSignal` as stopping needs. */
export interface Signal {
  readonly aborted: boolean
  readonly reason: unknown
  addEventListener(type: 'abort', listener: () => void): void
  removeEventListener(type: 'abort', listener: () => void): void
}

/** A promise that rejects when a signal aborts or time runs out, and the way to stop waiting for that. */
export interface Stopper {
  readonly stopped: Promise<never>
  /** Whether it has rejected. */
  readonly fired: boolean
  /** Allows the whole time again, from now. */
  restart(): void
  clear(): void
}

export class Overdue extends Error {
  override readonly name = 'TimeoutError'
}

const LONGEST_TIMER = 2 ** 31 - 1

export function stopper(signals: readonly Signal[], timeout?: number): Stopper {
  let reject: (reason: unknown) => void
  const stopped = new Promise<never>((_, fail) => {
    reject = fail
  })
  const stop = (reason: unknown) => {
    self.fired = true
    reject(reason)
  }
  const onAbort = () => stop(signals.find((signal) => signal.aborted)?.reason)
  const timer =
    timeout && timeout <= LONGEST_TIMER
      ? setTimeout(() => stop(new Overdue(`No answer came within ${timeout} ms.`)), timeout)
      : undefined
  const self = {
    stopped,
    fired: false,
    restart() {
      if (timer && !self.fired) timer.refresh()
    },
    clear() {
      clearTimeout(timer)
      for (const signal of signals) signal.removeEventListener('abort', onAbort)
    },
  }
  for (const signal of signals) signal.aborted ? onAbort() : signal.addEventListener('abort', onAbort)
  return self
}

/** Waits for `work`, but not past an abort or the time allowed. The work itself goes on. */
export async function within<T>(work: T, signals: readonly Signal[], timeout?: number): Promise<Awaited<T>> {
  const { stopped, clear } = stopper(signals, timeout)
  try {
    return await Promise.race([stopped, work])
  } finally {
    clear()
  }
}
