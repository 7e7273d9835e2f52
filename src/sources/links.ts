import type { Groups, Link, Row } from '../core/source.js'
import { groupBy } from '../core/values.js'

/** A column's value as a link; `null` links to nothing. */
export function toLink(value: unknown): Link | null {
  if (value === null || value === undefined) return null
  if (typeof value === 'number' || value instanceof Uint8Array) return value
  return value instanceof Date ? value.toISOString() : String(value)
}

/** The same text for the same link, whether a driver gave it as a number or as text. */
export const linkText = (link: Link): string =>
  link instanceof Uint8Array ? `\0${Buffer.from(link).toString('hex')}` : String(link)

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

/** The same text for links that a collation or a numeric type might take for equal, such as "US" and "us". */
function likeness(link: Link): string {
  // PostgreSQL gives bytes as text of this form.
  const text = link instanceof Uint8Array ? `\\x${Buffer.from(link).toString('hex')}` : String(link).trim()
  if (/^[+-]?\d+(\.\d*)?$/.test(text)) return text.replace(/\.0*$|(?<=\.\d*[1-9])0+$|^\+|(?<=^[+-]?)0+(?=\d)/g, '')
  const bare = text.normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '')
  return bare.replace(/\P{ASCII}/gu, (letter) => LOOKALIKES[letter] ?? letter).replace(/s+/g, 's')
}

/** What belongs to a link. */
export type Shares<T> = (link: Link | null | undefined) => T[]

/**
 * Reads what belongs to each of some links, as the source itself matches them. Links that are alike are read apart,
 * so that each row found has one link that it can belong to. Nearly always there are none, and one read does.
 */
export async function readShares<T extends Pick<Row, 'links'>>(
  { column, values }: Groups,
  read: (groups: Groups) => Promise<T[]>,
): Promise<Shares<T>> {
  const shares = new Map<string, T[]>()

  async function readBatch(links: readonly Link[]): Promise<void> {
    const found = await read({ column, values: links })
    const byLikeness = groupBy(
      found,
      (one) => likeness(links.length === 1 ? (links[0] as Link) : (one.links?.[column] ?? '')),
      (one) => one,
    )
    const own = links.map((link) => byLikeness.get(likeness(link)) ?? [])
    if (own.reduce((sum, share) => sum + share.length, 0) === found.length) {
      for (const [i, link] of links.entries()) shares.set(linkText(link), own[i] ?? [])
      return
    }
    // The source has an equality of its own, so only fewer links can tell whose rows these are.
    await readBatch(links.slice(0, links.length >> 1))
    await readBatch(links.slice(links.length >> 1))
  }

  const batches: Link[][] = []
  for (const alike of groupBy(values, likeness, (link) => link).values())
    for (const [i, link] of alike.entries()) batches[i]?.push(link) ?? batches.push([link])
  for (const batch of batches) await readBatch(batch)
  return (link) => (link === null || link === undefined ? [] : (shares.get(linkText(link)) ?? []))
}

/** The links that are present, each once. */
export function distinctLinks(links: readonly (Link | null | undefined)[]): Link[] {
  return [
    ...new Map(
      links.flatMap((link) => (link === null || link === undefined ? [] : [[linkText(link), link] as const])),
    ).values(),
  ]
}
