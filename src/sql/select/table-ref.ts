import { ConfigError } from '../../core/errors.js'
import type { ColumnKind, Field } from '../../core/field.js'
import type { Dialect } from '../../dialects/dialect.js'
import { documentsOf } from '../../fields/json.js'
import type { Operand } from '../../filters/compile.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import { type BaseQuery, identifier, spelling } from '../base-query.js'
import type { LiftedCtes } from './with-clauses.js'

/** Gives the kind of a field's column, as far as it is known. */
export type KindOf = (field: Field, name: string) => ColumnKind | undefined

/** What a table needs of its statement. */
export interface TableSetting {
  readonly kindOf: KindOf
  readonly lifted: LiftedCtes
  /** The value of an aggregate field, or a search's relevance. */
  computed(field: Field, table: TableRef): Operand
}

/** An expression that is of the field's own type, whatever its column is. */
function converted(column: Sql, field: Field): Operand {
  if (field.type === 'number') return { column, field: { ...field, columnKind: 'float' } }
  return { column, field: field.columnKind === 'unordered' ? { ...field, columnKind: 'text' } : field }
}

/** Settles a kind that is in doubt, unless the doubt could change this use's rows. */
function settled(kind: ColumnKind | undefined, field: Field, forCursor: boolean): ColumnKind | undefined {
  if (kind !== 'perhaps ranked' && kind !== 'perhaps instant') return kind
  const isText = kind === 'perhaps ranked'
  if (!(isText ? forCursor || field.type === 'array' : field.type === 'datetime')) return isText ? 'text' : 'time'
  const [doubt, type] = isText ? ['an ENUM or a SET', 'char'] : ['a TIMESTAMP', 'datetime(6)']
  throw new ConfigError(
    `The driver does not tell whether the column "${field.column}" is ${doubt}. Select it straight from its table, or as \`cast(… as ${type})\`.`,
  )
}

/** A query's result as one statement refers to it: `(select …) pw`, with columns such as `pw."name"`. */
export class TableRef {
  readonly base: BaseQuery
  readonly alias: string
  private readonly dialect: Dialect
  private readonly setting: TableSetting

  constructor(base: BaseQuery, alias: string, setting: TableSetting) {
    this.base = base
    this.alias = alias
    this.dialect = base.driver.dialect
    this.setting = setting
  }

  /** `(<query>) <alias>`, for a FROM clause. */
  from(query: Sql): Sql {
    return sql`(${this.setting.lifted.without(query, this.base)}) ${raw(this.alias)}`
  }

  column(name: string): Sql {
    return raw(`${this.alias}.${identifier(this.base, name).text}`)
  }

  /** The field, with the kind of its column. */
  withKind(field: Field, forCursor = false): Field {
    const found =
      this.dialect.columns && !field.aggregate && this.setting.kindOf(field, spelling(this.base, field.column))
    const columnKind = settled(found || undefined, field, forCursor)
    return columnKind ? { ...field, columnKind } : field
  }

  /** The field, with the kind of its column only where the dialect says that it can matter. */
  observed(field: Field, forCursor = false): Field {
    const known = this.withKind(field, forCursor)
    return this.dialect.columns?.matter(known, forCursor) ? known : field
  }

  /** A field for a filter or a sort. A column that is stored as another type is converted to the declared one. */
  operand(field: Field, forCursor = false): Operand {
    if (field.aggregate || field.relevance) return this.setting.computed(field, this)
    const column = this.column(field.column)
    if (field.path) return converted(documentsOf(this.dialect, field).extract(column, field), field)
    if (field.type === 'json') return { column, field }
    const known =
      this.base.computes && field.type !== 'array' ? this.withKind(field, forCursor) : this.observed(field, forCursor)
    const conversion = this.dialect.columns?.convert(column, known)
    return conversion ? converted(conversion, field) : { column, field: known }
  }
}
