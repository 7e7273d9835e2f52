import { byName, type ForeignKey } from './types.js'

/** A catalogue's row for one column of a foreign key. `home` is the target's schema, or NULL if a query need not name it. */
export type ForeignKeyPart = Record<'name' | 'part' | 'home' | 'target' | 'referenced', string>

export const toForeignKeys = (rows: readonly ForeignKeyPart[]): ForeignKey[] =>
  byName(rows).map((parts) => {
    const [{ home, target }] = parts
    return {
      columns: parts.map(({ part }) => part),
      target: home === null ? [target] : [home, target],
      targetColumns: parts.flatMap(({ referenced }) => referenced ?? []),
    }
  })
