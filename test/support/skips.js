import { describe, test } from 'vitest'

function skipping(declare, reason) {
  const withReason =
    (skip) =>
    (name, ...rest) =>
      skip(`${name} (skipped: ${reason})`, ...rest)
  return Object.assign(withReason(declare.skip), { each: (cases) => withReason(declare.skip.each(cases)) })
}

/** Vitest's `test` if the check applies. Otherwise the test is reported as skipped, with `reason` in its name. */
export const testIf = (applies, reason) => (applies ? test : skipping(test, reason))

/** Vitest's `describe` if the checks apply. Otherwise they are reported as skipped, with `reason` in their name. */
export const describeIf = (applies, reason) => (applies ? describe : skipping(describe, reason))
