// The names that statements give to their own tables and columns. They hold only lowercase letters and digits, which an
// app's name mapper leaves alone. Cache keys digest them, so none may change.
import { raw, type Sql } from '../../sql-text/tag.js'

/** The base query. The relations that a statement reaches are `pw1`, `pw2` and so on. */
export const BASE = 'pw'
/** A subquery that nothing refers to by name. */
export const SUBQUERY = raw('pwr')
/** The subquery that finds a page's keys. */
export const KEYS = raw('pwk')
/** The subquery of the values that a facet or a grouping aggregates. */
export const VALUES = raw('pwf')
/** The subquery that has a row for each group. */
export const GROUPS = raw('pwg')
/** A row's number among those of its parent. */
export const RANK = raw('pwrank')

/** The name of a selected expression, by its place in the select list. */
export const columnAlias = (index: number): string => `pw${index}`

/** The name of one column of a key. */
export const keyAlias = (index: number): Sql => raw(`pwk${index}`)

export const isOurColumn = (name: string): boolean => /^pw(k?\d+|rank|j)$/.test(name)
