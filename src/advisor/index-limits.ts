// What a database refuses to index, and the limits that remain once it has.
import type { Catalogue } from './catalogue/index.js'
import type { Table } from './catalogue/types.js'
import type { WantedPart } from './index-plan.js'

/** A part of an index, with the most bytes that its value can take. */
export interface SizedPart extends WantedPart {
  readonly width: number
}

const widthOf = (parts: readonly SizedPart[]) => parts.reduce((sum, { width }) => sum + width, 0)

/** Whether the table's storage has room for an index on these parts. */
export const fitsIndex = (parts: readonly SizedPart[], { limits }: Table): boolean =>
  !limits || (widthOf(parts) <= limits.keyWidth && parts.every(({ width }) => width <= limits.columnWidth))

/** Whether a B-tree on these parts could refuse a row that the table takes today. */
function mayRefuseRows(parts: readonly SizedPart[], { indexes }: Table, { introspector }: Catalogue): boolean {
  if (!introspector.entries) return false
  // A column that some B-tree holds already, such as a text key, is under the limit anyway.
  const held = indexes.flatMap(({ kind, partial, parts }) => (kind === 'plain' && !partial ? parts : []))
  const limited = parts.findLast(
    ({ column, width }) =>
      !Number.isFinite(width) && held.some((one) => column && one.column === column && !one.unordered),
  )
  return widthOf(parts.filter((part) => part !== limited)) > introspector.entries.maxBytes
}

/** Whether the table already holds a row that a B-tree on these parts may refuse. It can read the whole table. */
export async function holdsLongRow(parts: readonly SizedPart[], table: Table, catalogue: Catalogue): Promise<boolean> {
  const { introspector, ask, literal } = catalogue
  if (!introspector.entries || !mayRefuseRows(parts, table, catalogue)) return false
  return introspector.entries.areTooLong(
    table,
    parts.map(({ sql }) => sql),
    ask,
    literal,
  )
}

/** The most bytes in a B-tree's entry, for a message: `2,704 bytes`. */
export const entryLimit = ({ introspector }: Catalogue): string =>
  `${introspector.entries?.maxBytes.toLocaleString('en-US')} bytes`

/** Sentences for a finding on what a B-tree on these parts cannot do, each after a space. */
export function caveatsOf(parts: readonly SizedPart[], table: Table, catalogue: Catalogue): string {
  const tooLong = `With the advised index, a write fails if the indexed values exceed ${entryLimit(catalogue)} after compression. Limit their length, or leave the index out.`
  const sentences = new Set([
    mayRefuseRows(parts, table, catalogue) && tooLong,
    ...parts.map(({ caveat }) => caveat),
    table.isInherited && 'Each table that inherits from it needs such an index too.',
  ])
  return Array.from(sentences, (sentence) => (sentence ? ` ${sentence}` : '')).join('')
}
