import type { ColumnKind } from '../../../core/field.js'
import type { SqlFilter } from '../../../core/filter.js'
import type { ListSettings } from '../../../core/list.js'
import type { Relation } from '../../../core/relation.js'
import type { Sql } from '../../../dialects/sql.js'
import type { Base } from '../base/describe.js'
import type { Composer } from './composer.js'

/** The kinds of a result's columns, by their names in lowercase. */
export type ColumnKinds = ReadonlyMap<string, ColumnKind | undefined>

/** A statement of one row, whose answer decides how another is written. */
export interface Question {
  readonly statement: Sql
  /** What to remember the answer by, if it changes only with the schema. */
  readonly key?: string
}

/** What a statement may need beyond its base. */
export interface Surroundings {
  /** The call's own list. */
  readonly list: ListSettings
  /** Whether the base is tied to a transaction or a connection. */
  readonly pinned: boolean
  /** The row that a statement gave, if the database has been asked. */
  answerTo(question: Question): Readonly<Record<string, unknown>> | undefined
  related(relation: Relation): Base
  /** The condition that the app writes for a filter on the base. */
  written(filter: SqlFilter, composer: Composer): Sql
  /** What the database has told of a base's columns, if it has been asked. */
  kindsOf(base: Base): ColumnKinds | undefined
  /** Whether the statement will only name its rows, in a cache's key. */
  readonly naming?: boolean
}

/** A truth in an answer, as any driver gives it. */
export const isTrue = (value: unknown): boolean => value === true || value === 't' || Number(value) === 1
