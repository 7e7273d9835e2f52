import type { Knex } from 'knex'
import type { Field } from '../../../core/field.js'
import type { Filter } from '../../../core/filter.js'
import type { ListSettings } from '../../../core/list.js'
import type { SortKey } from '../../../core/query.js'
import { pathName, type Relation } from '../../../core/relation.js'
import type { Dialect } from '../../../dialects/dialect.js'
import { join, NOTHING, raw, type Sql, sql } from '../../../dialects/sql.js'
import { documentsOf } from '../../../fields/json.js'
import { compile, type Operand, type Scope } from '../../../filters/compile.js'
import { sibling } from '../base/builder.js'
import { asRaw, compiled } from '../base/compile.js'
import type { Base } from '../base/describe.js'
import { resultKey } from '../base/result-key.js'
import { lean } from '../base/subqueries.js'
import { ctesOf } from './ctes.js'
import { narrowerFor } from './narrowing.js'
import type { Question, Surroundings } from './surroundings.js'

/** The base query's alias. Our own names are lowercase letters and digits, which name mappers leave alone. */
export const BASE = 'pw'

/** What a key sorts by. If that ignores letter case, `unfolded` is what the field shows. */
export type SortOperand = Operand & { readonly unfolded?: Sql }

/** An expression that is of the field's own type, whatever its column is. */
function converted(column: Sql, field: Field): Operand {
  if (field.type === 'number') return { column, field: { ...field, columnKind: 'float' } }
  return { column, field: field.columnKind === 'unordered' ? { ...field, columnKind: 'text' } : field }
}

/** Puts one statement together round a base query. */
export class Composer {
  readonly dialect: Dialect
  readonly base: Base
  /** The result columns that the statement names, as the database spells them, each with the list's spelling. */
  readonly named = new Map<string, string>()
  /** The name of the relation that each alias stands for. */
  readonly relations = new Map<string, string>()
  /** The bases whose columns' kinds the statement had to guess. It is right only if there are none. */
  readonly guessed = new Set<Base>()
  /** What the statement would be quicker for knowing. */
  readonly unanswered: Question[] = []
  /** The full-text index that the statement relies on, if any. */
  textIndex?: string
  /** Whether the statement stops after a few rows. */
  wantsFew = false
  private readonly surroundings: Surroundings
  private readonly bases = new Map<string, Base>()
  private readonly joined = new Map<string, string>()

  constructor(base: Base, surroundings: Surroundings) {
    this.dialect = base.dialect
    this.base = base
    this.surroundings = surroundings
    this.bases.set(BASE, base)
  }

  column(name: string, alias = BASE): Sql {
    return raw(`${alias}.${this.identifier(name).text}`)
  }

  /** A field with what the database tells of its column, where that matters. */
  observed(field: Field, alias = BASE, forCursor = false): Field {
    return this.dialect.columns?.matter(field, forCursor) ? this.withKind(field, alias) : field
  }

  /** A field, for a filter or a sort. What is stored as another type is converted to the declared one. */
  operand(field: Field, alias = BASE, forCursor = false): Operand {
    const { dialect } = this
    const column = this.column(field.column, alias)
    if (field.path) return converted(documentsOf(dialect, field).extract(column, field), field)
    if (field.type === 'json' || field.type === 'array') return { column, field }
    const computed = dialect.columns && this.bases.get(alias)?.computes
    const known = computed ? this.withKind(field, alias) : this.observed(field, alias, forCursor)
    const conversion = dialect.columns?.convert(column, known)
    return conversion ? converted(conversion, field) : { column, field: known }
  }

  get list(): ListSettings {
    return this.surroundings.list
  }

  get naming(): boolean {
    return this.surroundings.naming ?? false
  }

  get inTransaction(): boolean {
    return this.surroundings.pinned
  }

  /** The values of a select list of aggregates over none of a table's rows, once they are known. */
  aboutColumns(aggregates: Sql, alias: string) {
    const base = this.bases.get(alias) as Base
    const statement = sql`select ${aggregates} from (select * from (${base.unlocked}) pwr limit 0) ${raw(alias)}`
    return this.ask({ statement, key: `${resultKey(base)} ${aggregates.text}` })
  }

  /** The one row of a statement, once it is known. */
  aboutRows(statement: Sql) {
    return this.ask({ statement })
  }

  /** A query as a table in a FROM clause. */
  table(query = this.base.subquery): Sql {
    return sql`(${query}) ${raw(BASE)}`
  }

  /** The base as a table, for a statement that reads only these of its columns and locks no rows. */
  leanTable(needed: readonly string[]): Sql {
    const leaner = this.dialect.plans.subqueries !== 'dropped' && this.base.streams && lean(this.base, needed)
    return this.table(leaner ? compiled(leaner) : this.base.unlocked)
  }

  condition(filter: Filter | undefined): Sql | undefined {
    return filter && compile(filter, this.scope(BASE))
  }

  relatedBase(relation: Relation): Base {
    return this.surroundings.related(relation)
  }

  relatedTable(relation: Relation, alias: string): Sql {
    return sql`(${this.relatedBase(relation).unlocked}) ${raw(alias)}`
  }

  /** The alias of the table that a sort reaches by these relations, or `own` if by none. */
  joinAlias(via: readonly Relation[], own = BASE): string {
    const relation = via.at(-1)
    if (!relation) return own
    const alias = this.joined.get(pathName(via)) ?? this.newAlias(relation)
    this.joined.set(pathName(via), alias)
    return alias
  }

  sortOperand(key: SortKey, own = BASE, forCursor = false): SortOperand {
    const { via = [], field, undeclared } = key
    const alias = this.joinAlias(via, own)
    if (undeclared) return { column: this.column(field.column, alias), field: this.observed(field, alias, forCursor) }
    const operand = this.operand(field, alias, forCursor)
    if (!field.ignoreCase) return operand
    return {
      column: this.dialect.text.fold(operand.column),
      field: { ...field, ignoreCase: false },
      unfolded: operand.column,
    }
  }

  /** Where a key's NULLs come in its own direction. */
  nullsOf(key: SortKey): 'first' | 'last' {
    return key.nulls ?? (this.dialect.syntax.nullsAreLargest === key.descending ? 'first' : 'last')
  }

  movesNulls(key: SortKey): boolean {
    return key.nulls !== undefined && key.field.nullable && key.nulls !== this.nullsOf({ ...key, nulls: undefined })
  }

  orderBy(order: readonly SortKey[], own = BASE): Sql {
    const terms = order.map((key) => {
      const [{ column }, direction] = [this.sortOperand(key, own), raw(key.descending ? 'desc' : 'asc')]
      return this.movesNulls(key)
        ? this.dialect.syntax.orderNulls(column, direction, this.nullsOf(key))
        : sql`${column} ${direction}`
    })
    return terms.length > 0 ? sql` order by ${join(terms)}` : NOTHING
  }

  /** Numbers the rows that share a value of `column`, from 1. */
  rank(column: string, order: readonly SortKey[], own = BASE): Sql {
    return sql`row_number() over (partition by ${this.column(column, own)}${this.orderBy(order, own)}) as pwrank`
  }

  /** Whether a statement can hold these parts so many times, with room to spare in the limit on values. */
  fits(parts: readonly (Sql | undefined)[], times: number): boolean {
    const values = parts.reduce((sum, part) => sum + (part?.bindings.length ?? 0), 0)
    return values * times <= this.dialect.syntax.maxParameters / 2
  }

  toRaw(part: Sql): Knex.Raw {
    return asRaw(part, this.base.builder.client)
  }

  /** The whole statement, given all that follows its `select`. */
  select(rest: Sql): Sql {
    return this.dialect.syntax.hoistsCtes ? compiled(this.builder().select(this.toRaw(rest))) : sql`select ${rest}`
  }

  /** A builder that runs where the base would. It holds the WITH clauses that the subqueries so far had to give up. */
  builder(): Knex.QueryBuilder {
    const { builder } = this.base
    return sibling(builder, this.dialect.syntax.hoistsCtes ? ctesOf([...this.bases.values()], builder) : [])
  }

  /** A name as the database spells it, after the app's name mapper. */
  spelling(name: string): string {
    const { builder } = this.base
    return builder.client.wrapIdentifier(name, builder.queryContext()).slice(1, -1)
  }

  // Knex's own `??` would read " as " and "." in a name.
  identifier(name: string): Sql {
    const { builder } = this.base
    const quoted: string = builder.client.wrapIdentifier(name, builder.queryContext())
    this.named.set(quoted.slice(1, -1), name)
    const escapes = quoted.includes('?') && builder.client.positionBindings('?') !== '?'
    return raw(escapes ? quoted.replaceAll('?', '\\?') : quoted)
  }

  /** A field with what the database tells of its column. */
  withKind(field: Field, alias: string): Field {
    if (!this.dialect.columns) return field
    const base = this.bases.get(alias) as Base
    const kinds = this.surroundings.kindsOf(base)
    if (!kinds) this.guessed.add(base)
    const assumed = this.naming ? undefined : this.dialect.columns?.assume?.(field)
    const columnKind = kinds ? kinds.get(this.spelling(field.column).toLowerCase()) : assumed
    return columnKind ? { ...field, columnKind } : field
  }

  private ask(question: Question) {
    const answer = this.surroundings.answerTo(question)
    if (!answer) this.unanswered.push(question)
    return answer
  }

  private scope(alias: string, narrow = narrowerFor(this)): Scope {
    return {
      dialect: this.dialect,
      naming: this.naming,
      column: (name) => this.column(name, alias),
      narrowing: (filter) => narrow(filter, alias),
      written: (filter) => this.surroundings.written(filter, this),
      operand: (field) => this.operand(field, alias),
      related: (relation) => {
        const inner = this.newAlias(relation)
        return { table: this.relatedTable(relation, inner), scope: this.scope(inner, narrow) }
      },
    }
  }

  private newAlias(relation: Relation): string {
    const alias = `${BASE}${this.relations.size + 1}`
    this.relations.set(alias, relation.name)
    this.bases.set(alias, this.relatedBase(relation))
    return alias
  }
}
