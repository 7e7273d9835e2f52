import fc from 'fast-check'
import { RequestError } from 'pagewright'
import { expect } from 'vitest'
import { seeded } from '../support/arbitraries.js'

/**
 * Asserts that `attempt` serves each generated input or refuses it with a `RequestError`.
 * Both must happen to at least one input in a hundred: inputs that are all refused never reach the code under test.
 */
export async function survives(arbitrary, attempt, runs = 3000) {
  const seen = { served: 0, refused: 0 }
  const outcomeOf = (input) =>
    attempt(input).then(
      () => 'served',
      (error) => (error instanceof RequestError ? 'refused' : Promise.reject(error)),
    )
  await fc.assert(
    fc.asyncProperty(arbitrary, async (input) => {
      const outcome = await outcomeOf(input)
      seen[outcome]++
    }),
    seeded(runs),
  )
  expect(seen.served, 'inputs served').toBeGreaterThanOrEqual(runs / 100)
  expect(seen.refused, 'inputs refused').toBeGreaterThanOrEqual(runs / 100)
}
