import type { Cache } from '../core/cache.js'
import type { Database } from '../core/source.js'
import { digestOf } from './digest.js'

/** The digest under which something of a call is kept; nothing if it must not be. */
export async function keyFor(
  cache: Cache,
  { pinned, run }: Pick<Database, 'pinned' | 'run'>,
  identity: readonly unknown[],
): Promise<string | undefined> {
  // A transaction may see rows that others cannot, unless a scope says whose view it is.
  if (pinned && !cache.scope) return undefined
  return digestOf([...identity, await cache.scope?.(run.context)])
}
