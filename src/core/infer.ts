import type { RangeCount, ValueCount } from './aggregations.js'
import type { FieldType, JsonForms } from './field.js'
import type { List, ListTypes, RelatedList } from './list.js'
import type { CursorEnvelope, PageEnvelope } from './page.js'

/** What the type checker knows of a list. */
export type TypesOf<L> = L extends { readonly types?: infer T extends ListTypes } ? T : never

/** The type that a field declares, in its short form or its long one. */
export type TypeOf<Spec> = Spec extends FieldType ? Spec : Spec extends { type: infer T extends FieldType } ? T : never

/** The labels of an enum, or the elements of an array. */
export type MemberOf<Spec> = Spec extends { values: readonly (infer Label)[] }
  ? Label
  : Spec extends { of: infer Element extends FieldType }
    ? JsonForms[Element]
    : string | number

type FormOf<Spec> = { enum: MemberOf<Spec> & string; array: MemberOf<Spec>[] } & Omit<JsonForms, 'enum' | 'array'>

type Flat<T> = { [Name in keyof T]: T[Name] } & {}

type Hidden<F> = { [Name in keyof F]: F[Name] extends { hidden: true } ? Name : never }[keyof F]

type Renamed<F> = {
  [Name in keyof F]: F[Name] extends { path: unknown }
    ? never
    : F[Name] extends { column: infer C extends string }
      ? C
      : never
}[keyof F]

type Declared<T extends ListTypes, F = T['fields']> = {
  -readonly [Name in keyof F]:
    | FormOf<F[Name]>[TypeOf<F[Name]>]
    | (Name extends T['key']
        ? never
        : F[Name] extends { nullable: false } | { aggregate: readonly [string, 'count'] }
          ? never
          : null)
}

/** The fields whose `column` fits `Path`. */
type FieldsAt<F, Path extends string> = {
  [Name in keyof F]: F[Name] extends { path: unknown } ? never : F[Name] extends { column: Path } ? Name : never
}[keyof F]

/** A nested object of a row, in which declared columns have their JSON forms, and hidden ones are left out. */
type Nested<T extends ListTypes, Value, Path extends string, F = T['fields']> = [
  FieldsAt<F, `${Path}.${string}`>,
] extends [never]
  ? Value
  : Value extends object
    ? {
        [Key in keyof Value & string as [FieldsAt<F, `${Path}.${Key}`> & Hidden<F>] extends [never] ? Key : never]: [
          FieldsAt<F, `${Path}.${Key}`>,
        ] extends [never]
          ? Nested<T, Value[Key], `${Path}.${Key}`>
          : Declared<T, F>[FieldsAt<F, `${Path}.${Key}`>]
      }
    : Value

type WithNested<T extends ListTypes, Row> = { [Key in keyof Row]: Nested<T, Row[Key], Key & string> }

// An untyped Knex table has rows of type `any`, which must not spread to items.
type Undeclared<T extends ListTypes, Row> = unknown extends Row
  ? unknown
  : T['output'] extends 'declared'
    ? unknown
    : WithNested<T, Omit<Row, keyof T['fields'] | Renamed<T['fields']>>>

type IncludedRow<L> = string extends keyof TypesOf<L>['fields']
  ? Record<string, unknown>
  : Flat<Omit<Declared<TypesOf<L>>, Hidden<TypesOf<L>['fields']>> & Included<TypesOf<L>['relations']>>

/** Each relation is present only where it was included. */
type Included<R> = string extends keyof R
  ? unknown
  : {
      -readonly [Name in keyof R]?: R[Name] extends { many: unknown }
        ? IncludedRow<RelatedList<R[Name]>>[]
        : IncludedRow<RelatedList<R[Name]>> | null
    }

/** A row as callbacks see it: fields in their JSON forms, hidden ones too, beside the other columns of `Row`. */
export type RowOf<L extends List, Row = unknown> = Flat<
  Declared<TypesOf<L>> & Undeclared<TypesOf<L>, Row> & Included<TypesOf<L>['relations']>
>

/**
 * One item of a list.
 * @example type Track = Item<typeof tracks>
 */
export type Item<L extends List, Row = unknown> = Flat<Omit<RowOf<L, Row>, Hidden<TypesOf<L>['fields']>>>

/** A protocol's reply, with itself or each top-level `unknown[]` holding items. */
type Holding<Reply, I> = Reply extends unknown[]
  ? I[]
  : { [Name in keyof Reply]: unknown[] extends Reply[Name] ? I[] : Reply[Name] }

type Envelope<Reply, S> = S extends 'cursor' ? (Reply extends PageEnvelope ? CursorEnvelope : Reply) : Reply

/** The declaration of the field at a dotted path. */
type SpecAt<L, Path, T extends ListTypes = TypesOf<L>> = Path extends keyof T['fields']
  ? T['fields'][Path]
  : Path extends `${infer Step extends keyof T['relations'] & string}.${infer Rest}`
    ? SpecAt<RelatedList<T['relations'][Step]>, Rest>
    : FieldType

type ValueAt<L, Path, Spec = SpecAt<L, Path>> =
  TypeOf<Spec> extends 'array' ? MemberOf<Spec> : FormOf<Spec>[TypeOf<Spec>]

type FacetsOf<L, Declared = TypesOf<L>['facets']> = {
  -readonly [Path in keyof Declared]?: Declared[Path] extends { ranges: unknown }
    ? RangeCount<ValueAt<L, Path>>[]
    : ValueCount<Declared[Path] extends { by: unknown } ? string : ValueAt<L, Path>>[]
}

type SummaryOf<L, Declared = TypesOf<L>['summary']> = {
  -readonly [Name in keyof Declared]?: Declared[Name] extends readonly [infer Path, infer Aggregate]
    ? Aggregate extends 'count' | 'distinct'
      ? number
      : (Aggregate extends 'avg' ? number : ValueAt<L, Path>) | null
    : never
}

type AggregationsOf<L> = (unknown extends TypesOf<L>['facets'] ? unknown : { facets?: FacetsOf<L> }) &
  (unknown extends TypesOf<L>['summary'] ? unknown : { summary?: SummaryOf<L> })

/** Facets and summaries stand at the top of a reply, or in its `meta` if it has one. An array has no room for them. */
type WithAggregations<Reply, L> =
  unknown extends AggregationsOf<L>
    ? Reply
    : Reply extends unknown[]
      ? Reply
      : Reply & ('meta' extends keyof Reply ? { meta: AggregationsOf<L> } : AggregationsOf<L>)

/** The names of a list's groups, or `never` if it declares none. */
export type GroupName<L> = unknown extends TypesOf<L>['groups'] ? never : keyof TypesOf<L>['groups'] & string

type GroupValues<L, Declared = TypesOf<L>['groups']> = {
  -readonly [Name in keyof Declared]?:
    | (Declared[Name] extends { by: string }
        ? string
        : ValueAt<L, Declared[Name] extends { field: infer Path } ? Path : Name>)
    | null
}

/**
 * One group of a list's rows. It holds `count`, and the groups and summaries that the request named.
 * @example type Sales = GroupItem<typeof invoices>
 */
export type GroupItem<L extends List> = [GroupName<L>] extends [never]
  ? never
  : Flat<GroupValues<L> & { count: number } & (unknown extends TypesOf<L>['summary'] ? unknown : SummaryOf<L>)>

type RowsReply<L, I> = WithAggregations<Holding<Envelope<TypesOf<L>['reply'], TypesOf<L>['strategy']>, I>, L>

/** Groups are paged by number, whatever the list's strategy. */
type GroupsReply<L extends List> = WithAggregations<Holding<TypesOf<L>['reply'], GroupItem<L>>, L>

/** What `paginate` resolves to for a list. If the list has groups, `group` tells whether the items are groups or rows. */
export type Reply<L extends List, I = Item<L>> = [GroupName<L>] extends [never]
  ? RowsReply<L, I>
  : (RowsReply<L, I> & { group?: undefined }) | (GroupsReply<L> & { group: GroupName<L>[] })
