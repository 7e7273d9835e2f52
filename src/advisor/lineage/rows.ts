import type { Column, Table } from '../catalogue/types.js'

/** One mention of a table in a query. A table that is joined to itself has two. */
export interface TableUse {
  readonly table: Table
  /** The columns that the query fixes with `=`. */
  readonly fixed: Set<Column>
  /** The columns that its conditions name at all. */
  readonly restricted: Set<Column>
}

/** A column of a result. What is missing could not be proved. */
export interface Traced {
  readonly name: string
  /** The column of a table or a view that it shows unchanged. */
  readonly origin?: { readonly use: TableUse; readonly column: Column }
  /** Why it can be NULL, or `false` if it cannot. */
  readonly nullable?: 'column' | 'join' | false
  /** Whether an index on its origin can give the result's order. */
  readonly indexable?: boolean
}

/** What is proved about the rows of a table or a select. */
export interface Rows {
  readonly columns: readonly Traced[]
  /** Whether it has other columns too, whose names are not known. */
  readonly hasOthers?: boolean
  /** Whether no two rows agree on all these columns, or `undefined` if that cannot be told. */
  isUnique(columns: ReadonlySet<Traced>): boolean | undefined
}

export const UNKNOWN_ROWS: Rows = { columns: [], hasOthers: true, isUnique: () => undefined }

export function rowsOfTable(table: Table): Rows {
  const use: TableUse = { table, fixed: new Set(), restricted: new Set() }
  const isView = table.definition !== undefined
  return {
    columns: table.columns.map((column) => ({
      name: column.name,
      origin: { use, column },
      nullable: isView ? undefined : column.nullable && 'column',
      indexable: !isView,
    })),
    isUnique(columns) {
      const names = new Set(Array.from(columns, ({ name }) => name))
      const covered = table.indexes.filter(
        ({ unique, parts }) => unique && parts.every(({ column, gist }) => names.has(column ?? lowered(gist))),
      )
      if (!table.isInherited && covered.some(({ partial }) => !partial)) return true
      return isView || table.isDerived || covered.length > 0 ? undefined : false
    },
  }
}

/** The column of `lower(column)`, which is unique if that expression is. */
const lowered = (gist = '') => /^lower (\w+)$/.exec(gist)?.[1] ?? ''
