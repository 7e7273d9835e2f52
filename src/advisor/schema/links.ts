// Finds the foreign keys that can be relations, and the junctions among them.
import type { Catalogue } from '../catalogue/index.js'
import type { Column, ForeignKey, Index, Table } from '../catalogue/types.js'

/** A foreign key of one column, from the child's `column` to the parent's unique `target`. */
export interface Link {
  readonly child: Table
  readonly column: Column
  readonly parent: Table
  readonly target: Column
}

/** A foreign key that gives no relation. */
export interface Unlinked extends ForeignKey {
  readonly reason: string
}

export const nameOf = ({ path }: Table): string => path.at(-1) as string

const isUniqueOn = ({ unique, partial, parts }: Index, columns: readonly Column[]) =>
  unique &&
  !partial &&
  parts.length === columns.length &&
  columns.every(({ name }) => parts.some(({ column }) => column === name))

/** A foreign key as a link, or the reason why it cannot be one. */
function toLink(child: Table, key: ForeignKey, tables: readonly Table[], { same }: Catalogue): Link | string {
  if (key.columns.length > 1) return 'it is composite, and a relation joins on one column'
  // MySQL can have two tables whose names differ only in case, so an exact match comes first.
  const find = <T>(all: readonly T[], name: (one: T) => string, wanted = '') =>
    all.find((one) => name(one) === wanted) ?? all.find((one) => same(name(one), wanted))
  const parent = key.target.length === 1 ? find(tables, nameOf, key.target[0]) : undefined
  if (!parent) return 'that table has no list here'

  const primaryKey = parent.indexes.find(({ primary }) => primary)
  const column = find(child.columns, ({ name }) => name, key.columns[0])
  const target = find(parent.columns, ({ name }) => name, key.targetColumns[0] ?? primaryKey?.parts[0]?.column)
  if (!column || !target) return 'one of its columns is missing or invisible'
  if (!parent.indexes.some((index) => isUniqueOn(index, [target]))) return 'the column that it refers to is not unique'
  return { child, column, parent, target }
}

/** A table's foreign keys. The links are in the order of their columns, and one that is declared twice comes once. */
export async function readLinks(
  child: Table,
  tables: readonly Table[],
  catalogue: Catalogue,
): Promise<{ links: Link[]; unlinked: Unlinked[] }> {
  const [links, unlinked]: [Link[], Unlinked[]] = [[], []]
  for (const key of await catalogue.introspector.readForeignKeys(nameOf(child), catalogue.ask)) {
    const link = toLink(child, key, tables, catalogue)
    if (typeof link === 'string') unlinked.push({ ...key, reason: link })
    else if (!links.some(({ column, target }) => column === link.column && target === link.target)) links.push(link)
  }
  return { links: links.sort((a, b) => child.columns.indexOf(a.column) - child.columns.indexOf(b.column)), unlinked }
}

/**
 * Whether two links make their table a junction. They do if they are unique together, or if the table has no other
 * columns than a key of its own and timestamps.
 */
export function isJunction(near: Link, far: Link): boolean {
  if (near.child !== far.child || near.column === far.column) return false
  const { indexes, columns } = near.child
  const pair = [near.column, far.column]
  if (indexes.some((index) => isUniqueOn(index, pair))) return true
  const isKey = (column: Column) => indexes.some((index) => index.primary && isUniqueOn(index, [column]))
  return columns.every((column) => (pair.includes(column) ? !isKey(column) : isKey(column) || isTimestamp(column)))
}

const isTimestamp = ({ name }: Column) => /^(created|inserted|updated)_?(at|on)$|^last_?update$/i.test(name)
