// What is stored outlives releases. A change to an entry or to what its key digests needs a new version, and a fixture.
//
// A key is `pagewright:<format>:1:`, a digest of the list's field names, and a digest of the database, the SQL, its
// values and the scope. Every value holds `version`, `generation` and `expires`. `clearCache()` writes a new generation
// under `pagewright:count:1:<list>:generation`, which makes every older entry a miss.
//
//   format          the key also digests                       the value also holds
//   count           the count mode                             `total` and `exact`
//   landmarks-head  the order, and the rows between landmarks  `data` and `checksum`
//   landmarks       those two, and it ends in the head's id    `data` and `checksum`
//   rows            the driver's options                       `data`, from before any mapper, and `checksum`
import { crc32 } from 'node:zlib'
import type { Format } from '../core/cache.js'
import type { Total } from '../core/count.js'

export const TOTAL: Format<Total> = {
  name: 'count:1',
  write: ({ total, exact }) => ({ version: 1, total, exact }),
  read: ({ version, total, exact }) =>
    version === 1 && Number.isSafeInteger(total) && Number(total) >= 0
      ? { total: Number(total), exact: exact === true }
      : undefined,
}

// A longer text is not worth a store's room, or its time.
const LONGEST = 4 * 2 ** 20

/** A format of one text. Its checksum covers the key too, so neither damage nor another key's entry can pass. */
function textFormat<T>(name: string, write: (value: T) => string | undefined, read: (text: string) => T): Format<T> {
  const checksum = (key: string, data: string) => crc32(data, crc32(key))
  return {
    name: `${name}:1`,
    write(value, key) {
      const data = write(value)
      return data !== undefined && data.length <= LONGEST
        ? { version: 1, data, checksum: checksum(key, data) }
        : undefined
    },
    read: (entry, key) =>
      entry.version === 1 && typeof entry.data === 'string' && entry.checksum === checksum(key, entry.data)
        ? read(entry.data)
        : undefined,
  }
}

/** Which landmarks are current for an order: those of this `id`, or none while some process gathers them. */
export const LANDMARKS_HEAD = textFormat<{ id?: string }>('landmarks-head', JSON.stringify, JSON.parse)

/** A line of JSON for each landmark, written as a cursor's entries are. */
export const LANDMARKS = textFormat<readonly string[]>(
  'landmarks',
  (lines) => lines.join('\n'),
  (text) => (text ? text.split('\n') : []),
)

type Rows = Record<string, unknown>[]

/** A value that JSON would change, as a list that starts with a tag. Real lists get a tag too, so none is mistaken. */
function tagged(value: unknown): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', String(value)]
  if (typeof value === 'bigint') return ['bigint', String(value)]
  if (value instanceof Date) return ['date', String(value.getTime())]
  if (Buffer.isBuffer(value)) return ['bytes', value.toString('base64')]
  if (Array.isArray(value)) return ['list', value.map(tagged)]
  const isPlain = typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value))
  if (isPlain) return eachValue(value, tagged)
  throw new TypeError('This value would not come back as it is.')
}

function untagged(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (!Array.isArray(value)) return eachValue(value, untagged)
  const [tag, content] = value
  if (tag === 'list') return content.map(untagged)
  if (tag === 'bytes') return Buffer.from(content, 'base64')
  return tag === 'bigint' ? BigInt(content) : tag === 'date' ? new Date(Number(content)) : Number(content)
}

const eachValue = (object: object, change: (value: unknown) => unknown) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]))

/** A deep copy of a driver's row. What cannot be cached is not copied either. */
export function copyOfRow(row: Rows[number]): Rows[number] {
  try {
    return eachValue(row, (value) => untagged(tagged(value)))
  } catch {
    return row
  }
}

/** A statement's rows as its driver gave them: a page's, an include's, a facet's or a summary's. */
export const ROWS = textFormat<Rows>(
  'rows',
  (rows) => {
    try {
      return JSON.stringify(rows.map((row) => eachValue(row, tagged)))
    } catch {
      return undefined
    }
  },
  (text) => JSON.parse(text).map(untagged),
)
