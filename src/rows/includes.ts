import { RequestError } from '../core/errors.js'
import type { Include } from '../core/relation.js'
import type { ParentKeys, Row, Table } from '../core/source.js'
import { distinctJoinKeys, readByJoinKey } from './join-keys.js'
import { blameRelation, leadsToKey, relatedOrder } from './related.js'

/** The columns that rows must give for these includes to find their related rows. */
export const joinColumnsFor = (includes: readonly Include[]): string[] => [
  ...new Set(includes.map(({ relation }) => relation.from)),
]

/** Puts related rows into the rows' values, with one statement for each relation. */
export async function addIncludes(
  table: Table,
  rows: readonly Row[],
  includes: readonly Include[],
  limit: number,
): Promise<void> {
  let room = limit

  async function load(parent: Table, parents: readonly Row[], include: Include, path: string): Promise<void> {
    const { relation } = include
    const values = distinctJoinKeys(parents.map((row) => row.joinKeys?.[relation.from]))
    const related = values.length > 0 ? await parent.related(relation) : undefined
    let cutOff = false
    const rowsOf = await readByJoinKey({ column: relation.joinColumn, values }, async (parentKeys) => {
      const found = await readRelated(related as Table, include, parentKeys, room + 1).catch((error) =>
        Promise.reject(blameRelation(relation, error)),
      )
      cutOff ||= found.length > room
      return found
    })

    const children: Row[] = []
    for (const row of parents) {
      const share = rowsOf(row.joinKeys?.[relation.from]).slice(0, relation.many ? relation.limit : 1)
      room -= share.length
      if (room < 0 || cutOff) {
        throw new RequestError(
          'limit_exceeded',
          'includes',
          `Including "${path}" gives more than the ${limit} rows allowed. Ask for a smaller page, or fewer includes.`,
        )
      }
      // Each parent gets its own copy, so that `map` may change one.
      const own = share.map((child) => ({ ...child, values: { ...child.values } }))
      row.values[relation.name] = relation.many ? own.map((child) => child.values) : (own[0]?.values ?? null)
      for (const child of own) children.push(child)
    }
    if (related)
      for (const next of include.includes) await load(related, children, next, `${path}.${next.relation.name}`)
  }

  for (const include of includes) await load(table, rows, include, include.relation.name)
}

function readRelated(
  table: Table,
  { relation, fields, includes }: Include,
  parentKeys: ParentKeys,
  cap: number,
): Promise<Row[]> {
  const single = !relation.many && leadsToKey(relation)
  const window = {
    order: single ? [] : relatedOrder(relation, () => table.baseOrder()),
    offset: 0,
    limit: (relation.many || single ? relation.limit : 1) ?? Number.POSITIVE_INFINITY,
    fields: fields ?? [...relation.list().fields.values()].filter((field) => !field.hidden),
    joinColumns: joinColumnsFor(includes),
  }
  return table.readPerParent(window, parentKeys, cap)
}
