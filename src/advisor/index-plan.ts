import { hash } from 'node:crypto'
import type { Catalogue } from './catalogue/index.js'
import type { Change, Index, IndexPart, Table } from './catalogue/types.js'

/** A part of an index that is yet to be made. */
export interface WantedPart extends IndexPart {
  /** The column or the bracketed expression, with no direction. */
  readonly sql: string
  /** A sentence on the writes that an index on it would refuse. */
  readonly caveat?: string
}

export const isSamePart = (a: IndexPart, b: IndexPart | undefined): boolean =>
  a.column === b?.column && a.gist === b?.gist

/**
 * Whether an index gives the rows in this order, or in its reverse, among those with one value in each fixed column.
 * With `oneWay`, an index that has a descending column is not read in reverse.
 */
export function givesOrder(
  index: Index,
  table: Table,
  fixed: readonly string[],
  order: readonly IndexPart[],
  oneWay = false,
): boolean {
  if (index.kind !== 'plain') return false
  const isFixed = ({ column }: IndexPart) => column !== undefined && fixed.includes(column)
  if (fixed.length > 0 && !isFixed(index.parts[0] ?? {})) return false
  const own = index.parts.filter((part) => !isFixed(part))
  const implicit = table.implicitKey.filter((name) => !index.parts.some(({ column }) => column === name))
  const parts: IndexPart[] = [...own, ...implicit.map((column) => ({ column })).filter((part) => !isFixed(part))]

  // After the columns of a unique index, no rows are left to tie.
  const neverTies =
    index.unique && own.every((part) => table.columns.some(({ name, nullable }) => name === part.column && !nullable))
  const isReversed = Boolean(parts[0]?.descending) !== Boolean(order[0]?.descending)
  if (oneWay && isReversed && own.some(({ descending }) => descending)) return false
  return (neverTies ? order.slice(0, own.length) : order).every((wanted, i) => {
    const part = parts[i]
    return (
      part &&
      isSamePart(wanted, part) &&
      !part.unordered &&
      (Boolean(part.descending) !== Boolean(wanted.descending)) === isReversed &&
      Boolean(part.movesNulls) === Boolean(wanted.movesNulls)
    )
  })
}

function spelt({ sql, descending, movesNulls }: WantedPart): string {
  const nulls = descending ? ' nulls last' : ' nulls first'
  return `${sql}${descending ? ' desc' : ''}${movesNulls ? nulls : ''}`
}

/** A name that follows from what the index holds, and is short enough for every database. */
function nameFor(table: Table, kind: string, parts: readonly WantedPart[]): string {
  const words = [table.path.at(-1), ...parts.map(({ column }) => column ?? 'expr')].join('_')
  const shape = parts.map((part) => [part.column ?? part.gist, Boolean(part.descending), Boolean(part.movesNulls)])
  const digest = hash('sha256', JSON.stringify([table.path.at(-1), kind, shape])).slice(0, 8)
  return `${words.toLowerCase().replace(/\W/g, '').slice(0, 50)}_${digest}`
}

/** Whether `index` was made from this advice. A catalogue may respell an expression beyond recognition, so its name tells. */
const isMadeAs = (index: Index, name: string, kind: Index['kind'], parts: readonly WantedPart[]) =>
  index.name.startsWith(name) &&
  index.kind === kind &&
  parts.every(({ column }, i) => column === undefined || column === index.parts[i]?.column) &&
  (kind !== 'plain' || Boolean(parts[0]?.unordered) === Boolean(index.parts[0]?.unordered))

/** `name`, or `name_2` if that is taken: by an index that left with a renamed table, say, or one that is invalid. */
function freeName(name: string, { indexes, takenNames = [] }: Table): string {
  const taken = new Set([...takenNames, ...indexes.map((index) => index.name)])
  let free = name
  for (let n = 2; taken.has(free); n++) free = `${name}_${n}`
  return free
}

/** An index to plan, unless one that `serves` is there already. */
export interface WantedIndex {
  readonly table: Table
  readonly kind: Index['kind']
  /** The access method, if it is not a B-tree. */
  readonly using?: 'gin' | 'hash'
  readonly parts: readonly WantedPart[]
  serves(index: Index): boolean
}

function isMetBy(index: Index, { table, kind, parts, serves }: WantedIndex): boolean {
  return isMadeAs(index, nameFor(table, kind, parts), kind, parts) || (!index.partial && serves(index))
}

/** Whether the database has no such index today. */
export const isMissing = (wanted: WantedIndex): boolean => !wanted.table.indexes.some((index) => isMetBy(index, wanted))

/** The indexes that have been advised so far. */
export class IndexPlan {
  private readonly catalogue: Catalogue
  private readonly changes: Change[] = []
  private readonly planned = new Map<Table, Index[]>()

  constructor(catalogue: Catalogue) {
    this.catalogue = catalogue
  }

  /** Plans an index unless one serves already. Gives `true` if the database lacks it today. */
  ensure(wanted: WantedIndex): boolean {
    if (!isMissing(wanted)) return false
    const { table, kind, using, parts } = wanted
    const planned = this.planned.get(table) ?? []
    if (planned.some((index) => isMetBy(index, wanted))) return true

    const name = freeName(nameFor(table, kind, parts), table)
    this.planned.set(table, [...planned, { name, kind, parts }])
    const list = `(${parts.map(spelt).join(', ')})${table.limits?.hashesByDefault ? ' using btree' : ''}`
    const body = using ? `using ${using} ${list}` : list
    const leading = parts.map(({ column }) => column)
    this.add(this.catalogue.introspector.createIndex(table, name, body, leading))
    return true
  }

  add(change: Change): void {
    if (!this.changes.some(({ up }) => up.join() === change.up.join())) this.changes.push(change)
  }

  statements(): { up: string[]; down: string[] } {
    const literal = (statement: string) => this.catalogue.literal(statement)
    return {
      up: this.changes.flatMap(({ up }) => up).map(literal),
      down: this.changes
        .toReversed()
        .flatMap(({ down }) => down)
        .map(literal),
    }
  }
}
