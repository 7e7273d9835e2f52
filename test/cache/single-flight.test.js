import { once } from 'node:events'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { SingleFlight } from '../../src/cache/single-flight.ts'
import { seeded } from '../support/arbitraries.js'

/** One key of a single-flight, with work that ends only when the test says so. */
function harness() {
  const flights = new SingleFlight()
  const runs = []
  const work = ([signal]) => new Promise((resolve, reject) => runs.push({ signal, resolve, reject }))
  function call(options) {
    const controller = new AbortController()
    const caller = { pinned: false, call: { signals: [controller.signal] }, ...options }
    const outcome = flights.run('key', caller, work).catch((error) => error)
    const leave = () => {
      controller.abort('left')
      return outcome
    }
    return { outcome, leave }
  }
  return { runs, call }
}

test('work is aborted exactly when the last of its callers has left, in any order', async () => {
  const orders = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 1 })
  const property = fc.asyncProperty(orders, async (leaving) => {
    const { runs, call } = harness()
    const callers = [call(), call(), call(), call()]
    for (const i of leaving) {
      expect(runs[0].signal.aborted).toBe(false)
      expect(await callers[i].leave()).toBe('left')
    }
    expect(runs[0].signal.aborted).toBe(leaving.length === 4)
    runs[0].resolve('done')
    for (const [i, { outcome }] of callers.entries()) expect(await outcome).toBe(leaving.includes(i) ? 'left' : 'done')
    expect(runs).toHaveLength(1)
  })
  await fc.assert(property, seeded(50))
})

test('abandoned work is not joined, and its late end does not disturb the work that replaced it', async () => {
  const { runs, call } = harness()
  await call().leave()
  const second = call()
  runs[0].reject(new Error('cancelled'))
  await new Promise(setImmediate)
  const third = call()
  runs[1].resolve('fresh')
  expect(await Promise.all([second.outcome, third.outcome])).toEqual(['fresh', 'fresh'])
  expect(runs).toHaveLength(2)
})

test('a failure reaches every caller, and is not remembered', async () => {
  const { runs, call } = harness()
  const callers = [call(), call()]
  runs[0].reject('broken')
  expect(await Promise.all(callers.map(({ outcome }) => outcome))).toEqual(['broken', 'broken'])
  call()
  expect(runs).toHaveLength(2)
})

test.each([
  ['a transaction after a plain caller', {}, { pinned: true }],
  ['a plain caller after a transaction', { pinned: true }, {}],
  ['a second transaction', { pinned: true }, { pinned: true }],
  ['a caller with another time-out', {}, { timeout: 500 }],
])('%s does its own work', (_, first, second) => {
  const { runs, call } = harness()
  call(first)
  call(second)
  expect(runs).toHaveLength(2)
})

test('a caller that has left already starts no work', async () => {
  const work = vi.fn(([signal]) => once(signal, 'abort'))
  const caller = { pinned: false, call: { signals: [AbortSignal.abort('left')] } }
  await expect(new SingleFlight().run('key', caller, work)).rejects.toBe('left')
  expect(work).not.toHaveBeenCalled()
})
