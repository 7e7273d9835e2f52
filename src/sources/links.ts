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

const loose = (text: string) =>
  /^-?\d+(\.\d+)?$/.test(text)
    ? text.replace(/\.0+$|(?<=\.\d*[1-9])0+$|(?<=^-?)0+(?=\d)/g, '')
    : text.trimEnd().toLowerCase()

// The database compared by its column's collation, under which "US" may equal "us" and 1.0 equals 1.
const LIKENESSES = [
  (text: string) => text,
  (text: string) => text.toLowerCase(),
  loose,
  (text: string) => loose(text).normalize('NFD').replace(/\p{M}/gu, ''),
]

/** Hands out what the database found for some links. What equals no link exactly goes to those that it is most like. */
export function distribute<T extends Pick<Row, 'links' | 'anyCase'>>(
  found: readonly T[],
  { column, values }: Groups,
): (link: Link | null | undefined) => T[] {
  const shares = new Map(values.map((link) => [linkText(link), [] as T[]]))
  const indexes: Map<string, T[][]>[] = []
  function alike(text: string, level: number): T[][] | undefined {
    const like = LIKENESSES[level]
    if (!like) return undefined
    indexes[level] ??= groupBy(
      shares,
      ([key]) => like(key),
      ([, share]) => share,
    )
    return indexes[level].get(like(text)) ?? alike(text, level + 1)
  }
  for (const one of found) {
    const link = one.links?.[column]
    if (link !== null && link !== undefined)
      for (const share of alike(linkText(link), one.anyCase ? 1 : 0) ?? []) share.push(one)
  }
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
