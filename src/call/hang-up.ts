import type { ServerResponse } from 'node:http'
import type { Signal } from '../util/stopping.js'

/** Why the statements of a request were stopped. Its status keeps it out of a framework's error log. */
export class ClientGone extends Error {
  override readonly name = 'AbortError'
  readonly status = 499
  readonly statusCode = 499
}

/** Aborts if the client leaves before it is answered. A real `AbortSignal` for each request would cost more. */
export class HangUp implements Signal {
  private readonly listeners = new Set<() => void>()
  private error?: ClientGone
  private readonly isCaught: () => boolean
  private gone: boolean

  /** While `isCaught` says no, the work runs to its end: a rejection that nothing catches would end the process. */
  constructor(response: ServerResponse, isCaught = () => true) {
    this.isCaught = isCaught
    this.gone = response.destroyed && !response.writableEnded
    response.on('close', () => {
      this.gone = !response.writableEnded
      if (this.aborted) for (const listener of this.listeners) listener()
    })
  }

  get aborted(): boolean {
    return this.gone && this.isCaught()
  }

  get reason(): ClientGone {
    this.error ??= new ClientGone('The client closed the connection.')
    return this.error
  }

  addEventListener(_: 'abort', listener: () => void): void {
    this.listeners.add(listener)
  }

  removeEventListener(_: 'abort', listener: () => void): void {
    this.listeners.delete(listener)
  }
}
