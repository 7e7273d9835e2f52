import type { JoinKey, ParentKeys, Row } from '../core/source.js'
import { groupBy } from '../util/values.js'

/** A column's value as a join key; `null` joins no row. */
export function toJoinKey(value: unknown): JoinKey | null {
  if (value === null || value === undefined) return null
  if (typeof value === 'number' || value instanceof Uint8Array) return value
  return value instanceof Date ? value.toISOString() : String(value)
}

/** One text for one join key, whether a driver gave it as a number or as text. */
export const joinKeyText = (joinKey: JoinKey): string =>
  joinKey instanceof Uint8Array ? `\0${Buffer.from(joinKey).toString('hex')}` : String(joinKey)

const LOOKALIKES: Readonly<Record<string, string>> = {
  ß: 's',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
}

/** One text for all the join keys that a collation or a numeric type might take for equal, such as "US" and "us". */
function likeness(joinKey: JoinKey): string {
  // PostgreSQL gives bytes as text of this form.
  const text = joinKey instanceof Uint8Array ? `\\x${Buffer.from(joinKey).toString('hex')}` : String(joinKey).trim()
  if (/^[+-]?\d+(\.\d*)?$/.test(text)) return text.replace(/\.0*$|(?<=\.\d*[1-9])0+$|^\+|(?<=^[+-]?)0+(?=\d)/g, '')
  const bare = text.normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '')
  return bare.replace(/\P{ASCII}/gu, (letter) => LOOKALIKES[letter] ?? letter).replace(/s+/g, 's')
}

/** What belongs to a join key. */
type ByJoinKey<T> = (joinKey: JoinKey | null | undefined) => T[]

/**
 * Reads what belongs to each of some join keys, as the source itself matches them. Join keys that are alike are read apart,
 * so that each row found has one join key that it can belong to. Nearly always there are none, and one read does.
 */
export async function readByJoinKey<T extends Pick<Row, 'joinKeys'>>(
  { column, values }: ParentKeys,
  read: (parents: ParentKeys) => Promise<T[]>,
): Promise<ByJoinKey<T>> {
  const shares = new Map<string, T[]>()

  async function readBatch(joinKeys: readonly JoinKey[]): Promise<void> {
    const found = await read({ column, values: joinKeys })
    const byLikeness = groupBy(
      found,
      (one) => likeness(joinKeys.length === 1 ? (joinKeys[0] as JoinKey) : (one.joinKeys?.[column] ?? '')),
      (one) => one,
    )
    const own = joinKeys.map((joinKey) => byLikeness.get(likeness(joinKey)) ?? [])
    if (own.reduce((sum, share) => sum + share.length, 0) === found.length) {
      for (const [i, joinKey] of joinKeys.entries()) shares.set(joinKeyText(joinKey), own[i] ?? [])
      return
    }
    // The source has an equality of its own, so only fewer join keys can tell whose rows these are.
    await readBatch(joinKeys.slice(0, joinKeys.length >> 1))
    await readBatch(joinKeys.slice(joinKeys.length >> 1))
  }

  const batches: JoinKey[][] = []
  for (const alike of groupBy(values, likeness, (joinKey) => joinKey).values())
    for (const [i, joinKey] of alike.entries()) batches[i]?.push(joinKey) ?? batches.push([joinKey])
  for (const batch of batches) await readBatch(batch)
  return (joinKey) => (joinKey === null || joinKey === undefined ? [] : (shares.get(joinKeyText(joinKey)) ?? []))
}

/** The join keys that are present, each once. */
export function distinctJoinKeys(joinKeys: readonly (JoinKey | null | undefined)[]): JoinKey[] {
  return [
    ...new Map(
      joinKeys.flatMap((joinKey) =>
        joinKey === null || joinKey === undefined ? [] : [[joinKeyText(joinKey), joinKey] as const],
      ),
    ).values(),
  ]
}
