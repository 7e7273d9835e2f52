import { ConfigError } from '../../core/errors.js'
import type { FieldOptions, FieldType } from '../../core/field.js'
import { choices } from '../../util/wording.js'
import { type ColumnFacts, columnsOf } from './internals.js'

/** Drizzle's classes of column, without the dialect, under the field type that shows their values. */
const KINDS = {
  integer: /^(Integer|(Tiny|Small|Medium)?Int|(Small)?Serial|Big(Int|Serial)53|Year)$/,
  bigint: /^(Big(Int|Serial)(64|String)|(Numeric|Decimal)BigInt)$/,
  number: /^(Real|Float|Double|DoublePrecision|(Numeric|Decimal)Number)$/,
  decimal: /^(Numeric|Decimal)$/,
  boolean: /^Boolean$/,
  date: /^Date(String)?$/,
  datetime: /^(Timestamp|DateTime)(String)?$/,
  time: /^Time$/,
  uuid: /^UUID$/,
  string: /^(Text|Var[cC]har|Char)$/,
  json: /^(Jsonb?|TextJson)$/,
} satisfies Partial<Record<FieldType, RegExp>>

function specOf({ kind, dimensions, labels, mode }: ColumnFacts): FieldOptions | undefined {
  const type = (Object.keys(KINDS) as (keyof typeof KINDS)[]).find((one) => KINDS[one].test(kind))
  if (dimensions > 0)
    return dimensions === 1 && (type === 'string' || type === 'integer') ? { type: 'array', of: type } : undefined
  if (labels?.length) return { type: 'enum', values: labels }
  if (mode === 'timestamp') return { type: 'datetime', storedAs: 'seconds' }
  if (mode === 'timestamp_ms') return { type: 'datetime', storedAs: 'milliseconds' }
  return type && { type }
}

/** A Drizzle table, as far as its type is read. */
export interface DrizzleTable {
  readonly _: { readonly columns: object }
}

// In types, 0.45 names a column's class in `columnType`, and 1.0 says what it holds in `dataType`.
type Tag<Column> = Column extends { columnType: infer Class extends string }
  ? Class
  : Column extends { dataType: infer Holds extends string }
    ? Holds
    : never

type ScalarOf<T> = T extends `${string}${'Json' | 'Jsonb' | ' json'}`
  ? 'json'
  : T extends `${string}${'Boolean' | 'boolean'}`
    ? 'boolean'
    : T extends `${string}${'Int64' | 'Serial64' | 'BigInt'}` | `bigint${string}` | `string ${'int64' | 'uint64'}`
      ? 'bigint'
      : T extends
            | `${string}${'Integer' | 'Int' | 'Serial' | '53' | 'Year'}`
            | `number ${'int' | 'uint' | 'year'}${string}`
        ? 'integer'
        : T extends `${string}${'Real' | 'Float' | 'Double' | 'Precision' | 'Number'}` | `number${string}`
          ? 'number'
          : T extends `${string}${'Numeric' | 'Decimal' | 'numeric'}`
            ? 'decimal'
            : TextOf<T>

type TextOf<T> = T extends `${string}${'Timestamp' | 'DateTime' | ' timestamp' | ' datetime'}${string}`
  ? 'datetime'
  : T extends `${string}Date${string}` | 'string date'
    ? 'date'
    : T extends 'object date'
      ? 'date' | 'datetime'
      : T extends `${string}${'Time' | ' time'}`
        ? 'time'
        : T extends `${string}${'UUID' | ' uuid'}`
          ? 'uuid'
          : 'string'

type SpecOf<Column> =
  ScalarOf<Tag<Column>> extends 'json'
    ? { type: 'json' }
    : Column extends { data: readonly (infer Element)[] }
      ? { type: 'array'; of: Element extends number ? 'integer' : 'string' }
      : Column extends { enumValues: readonly (infer Label extends string)[] }
        ? string extends Label
          ? { type: ScalarOf<Tag<Column>> }
          : { type: 'enum'; values: readonly Label[] }
        : { type: ScalarOf<Tag<Column>> }

/** The fields that `fieldsOf` declares for these columns of a table. */
export type FieldsOf<Table extends DrizzleTable, Name extends keyof Table['_']['columns']> = {
  [Key in Name]: Table['_']['columns'][Key] extends { _: infer Column }
    ? SpecOf<Column> & (Column extends { notNull: true } ? { nullable: false } : unknown)
    : never
}

/**
 * Declares the named columns of a Drizzle table as fields, with their types, nullability and enum labels.
 * @example defineList({ fields: fieldsOf(track, ['id', 'name', 'price']) })
 */
export function fieldsOf<Table extends DrizzleTable, const Name extends keyof Table['_']['columns'] & string>(
  table: Table,
  names: readonly Name[],
): FieldsOf<Table, Name> {
  const columns = columnsOf(table)
  if (!Array.isArray(names)) throw new ConfigError("fieldsOf: name the columns, as in fieldsOf(track, ['id', 'name']).")
  const fields = names.map((name) => {
    const column = columns.get(name)
    if (!column)
      throw new ConfigError(
        `fieldsOf: the table has no column "${name}". ${choices(String(name), [...columns.keys()])}`,
      )
    const spec = specOf(column)
    if (spec) return [name, column.notNull ? { ...spec, nullable: false } : spec]
    throw new ConfigError(
      `fieldsOf: no field type fits "${name}" (${column.kind}${'[]'.repeat(column.dimensions)}). Declare it by hand, with the type that the database stores.`,
    )
  })
  return Object.fromEntries(fields)
}
