import { hash } from 'node:crypto'
import type { Catalogue } from './catalogue/index.js'
import type { Change, Index, IndexPart, Table } from './catalogue/types.js'

/** A part of an index that is yet to be made. */
export interface WantedPart extends IndexPart {
  /** The column or the bracketed expression, with no direction. */
  readonly sql: string
}

export const isSamePart = (a: IndexPart, b: IndexPart | undefined): boolean =>
  a.column === b?.column && a.gist === b?.gist

/** Whether an index gives the rows in this order, or in its reverse, among those with one value in each fixed column. */
export function givesOrder(index: Index, table: Table, fixed: readonly string[], order: readonly IndexPart[]): boolean {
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

/** The indexes that have been advised so far. */
export class IndexPlan {
  private readonly catalogue: Catalogue
  private readonly changes: Change[] = []
  private readonly planned = new Map<Table, Index[]>()

  constructor(catalogue: Catalogue) {
    this.catalogue = catalogue
  }

  /** Plans an index unless one `serves` already. Gives `true` if the database lacks it today. */
  ensure(table: Table, kind: Index['kind'], parts: readonly WantedPart[], serves: (index: Index) => boolean): boolean {
    const name = nameFor(table, kind, parts)
    // A catalogue may respell an expression beyond recognition, but an index of ours is known by its name.
    const will = (index: Index) => index.name === name || (!index.partial && serves(index))
    if (table.indexes.some(will)) return false
    const planned = this.planned.get(table) ?? []
    if (planned.some(will)) return true

    this.planned.set(table, [...planned, { name, kind, parts }])
    const body = `${kind === 'trigram' ? 'using gin ' : ''}(${parts.map(spelt).join(', ')})`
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
