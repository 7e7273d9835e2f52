import type { Caller } from '../core/cache.js'
import { type Signal, within } from '../util/stopping.js'

interface Flight<T> {
  readonly result: Promise<T>
  readonly controller: AbortController
  callers: number
}

/** Lets callers that need the same work at the same time share one run of it, which lasts only while one of them waits. */
export class SingleFlight<T> {
  private readonly flights = new Map<string, Flight<T>>()

  /**
   * Joins the work that is under way for `key`, or starts `work`, which must stop at the signals that it is given.
   * A caller whose own signal aborts leaves at once. When the last one leaves, the work is aborted and cannot be joined.
   */
  async run(key: string, caller: Caller, work: (signals: readonly Signal[]) => Promise<T>): Promise<T> {
    const { signals } = caller.call
    for (const signal of signals) if (signal.aborted) throw signal.reason
    // Work outside a transaction may be waiting for that transaction's connection or locks, and work inside ends with it.
    if (caller.pinned) return work(signals)

    // No caller is held to another's time-out.
    const id = `${caller.timeout}:${key}`
    const flight = this.flights.get(id) ?? this.start(id, work)
    flight.callers++
    try {
      return await within(flight.result, signals)
    } finally {
      if (--flight.callers === 0 && this.forget(id, flight)) flight.controller.abort()
    }
  }

  private start(id: string, work: (signals: readonly Signal[]) => Promise<T>): Flight<T> {
    const controller = new AbortController()
    const result = work([controller.signal]).finally(() => this.forget(id, flight))
    const flight: Flight<T> = { result, controller, callers: 0 }
    this.flights.set(id, flight)
    return flight
  }

  /** Returns whether the flight could still be joined until this call. */
  private forget(id: string, flight: Flight<T>): boolean {
    return this.flights.get(id) === flight && this.flights.delete(id)
  }
}
