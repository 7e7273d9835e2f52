import type { ColumnKind, Field } from '../../core/field.js'
import type { AppSqlFilter, Filter } from '../../core/filter.js'
import type { ListSettings } from '../../core/list.js'
import type { Position } from '../../core/position.js'
import { pathName, type Relation } from '../../core/relation.js'
import type { Dialect } from '../../dialects/dialect.js'
import type { StoredRow } from '../../rows/values.js'
import type { Sql } from '../../sql-text/tag.js'
import type { BaseQuery } from '../base-query.js'
import { aggregateOperand } from './aggregate-field.js'
import { BASE } from './aliases.js'
import { relevanceSql } from './relevance.js'
import { type KindOf, TableRef, type TableSetting } from './table-ref.js'
import { type LiftedCtes, NONE_LIFTED } from './with-clauses.js'

/** What a statement reads. The probes that it needs, and the meaning of its failures, follow from this. */
export interface Reads {
  readonly filter?: Filter
  /** The paths through relations that it joins, such as a sort's keys. */
  readonly paths?: readonly { readonly via?: readonly Relation[]; readonly field?: Field }[]
  readonly after?: Position
  readonly before?: Position
}

/** One kind of select. `write` is pure: it returns all that follows the word `select`, and whatever reads the result. */
export interface Statement<Extra = unknown> extends Reads {
  write(context: CompileContext): { readonly rest: Sql } & Extra
}

/** A statement whose rows decode to one value. */
export type Decoded<T> = Statement<{ decode(rows: readonly StoredRow[]): T }>

/** A statement of one row, whose answer decides how another statement is written. */
export interface Probe {
  readonly statement: Sql
  /** What to remember the answer by, if it changes only with the schema. */
  readonly key?: string
  /** Whether a database may refuse it, which counts as an empty answer. */
  readonly isOptional?: boolean
}

/** A true value in a probe's answer, as any driver gives it. */
export const isTrue = (value: unknown): boolean => value === true || value === 't' || Number(value) === 1

/** The kinds of a result's columns, by their names in lowercase. */
export type ColumnKinds = ReadonlyMap<string, ColumnKind | undefined>

/** What a call has found out before a statement is written. */
export interface Known {
  related(relation: Relation): BaseQuery
  namedFilter(filter: AppSqlFilter, table: TableRef): Sql
  /** Returns `undefined` if the database has not been asked. */
  kindsOf(base: BaseQuery): ColumnKinds | undefined
  answerTo(probe: Probe): Readonly<StoredRow> | undefined
}

/** A base query with its list: the subject of a statement. */
export interface ListedBase {
  readonly base: BaseQuery
  readonly list: ListSettings
  /** The relation whose query the base is, if it is one's. */
  readonly relation?: Relation
}

/** What a writer is given: the base, what is known of it, and an alias for each table. Each statement has its own. */
export class CompileContext {
  readonly base: BaseQuery
  readonly list: ListSettings
  readonly dialect: Dialect
  readonly known: Known
  /** Whether the SQL is only for a cache key. It then leaves out whatever makes it quicker but cannot change its rows. */
  readonly forCacheKey: boolean
  readonly lifted: LiftedCtes
  /** The base query's result. */
  readonly table: TableRef
  private readonly aliased: { readonly table: TableRef; readonly relation: Relation; readonly path?: string }[] = []

  constructor({ base, list, relation }: ListedBase, known: Known, forCacheKey: boolean, lifted = NONE_LIFTED) {
    this.base = base
    this.list = list
    this.dialect = base.driver.dialect
    this.known = known
    this.forCacheKey = forCacheKey
    this.lifted = lifted
    this.table = this.tableOf(base)
    if (relation) this.aliased.push({ table: this.table, relation })
  }

  /** The relations that the statement has reached, each with its table, and with its path if it is joined. */
  get relations(): readonly { readonly table: TableRef; readonly relation: Relation; readonly path?: string }[] {
    return this.aliased
  }

  tableOf(base: BaseQuery, alias = BASE): TableRef {
    const kindOf: KindOf = (field, name) => {
      const kinds = this.known.kindsOf(base)
      if (kinds) return kinds.get(name.toLowerCase())
      return this.forCacheKey ? undefined : this.dialect.columns?.assume?.(field)
    }
    const computed: TableSetting['computed'] = (field, table) =>
      field.relevance ? { column: relevanceSql(field.relevance, this), field } : aggregateOperand(field, table, this)
    return new TableRef(base, alias, { kindOf, lifted: this.lifted, computed })
  }

  /** A relation's rows under a new alias. */
  related(relation: Relation, path?: string): TableRef {
    const table = this.tableOf(this.known.related(relation), `${BASE}${this.aliased.length + 1}`)
    this.aliased.push({ table, relation, path })
    return table
  }

  /** The table that is joined at the end of these relations, or the base's if there are none. A path has one alias. */
  joined(via: readonly Relation[] = []): TableRef {
    const relation = via.at(-1)
    if (!relation) return this.table
    const path = pathName(via)
    return this.aliased.find((one) => one.path === path)?.table ?? this.related(relation, path)
  }
}

/** Whether a cache key needs the kinds of the base's columns. A table of integers gives rows of one form, whatever holds them. */
export function keyNeedsKinds({ paths = [] }: Reads, { base, list, dialect }: CompileContext): boolean {
  const needs = (field?: Field) => field && (field.type !== 'integer' || dialect.columns?.matter(field, true))
  return base.computes || [...list.fields.values()].some(needs) || paths.some(({ field }) => needs(field))
}

/** The base as a table, for a statement that reads only these of its columns and locks no rows. */
export function leanTable(columns: readonly string[], { base, dialect, table }: CompileContext): Sql {
  const leaner = dialect.plans.subqueries !== 'dropped' && base.isSimpleSelect && base.rewrites?.selecting(columns)
  return table.from(leaner || base.unlocked)
}

/** Whether a statement can hold these parts so many times, with room to spare in the limit on parameters. */
export function fits(parts: readonly (Sql | undefined)[], times: number, dialect: Dialect): boolean {
  const values = parts.reduce((sum, part) => sum + (part?.bindings.length ?? 0), 0)
  return values * times <= dialect.syntax.maxParameters / 2
}
