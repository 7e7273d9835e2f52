import type { FieldType } from '../core/field.js'
import type { ArrayOperator, Operator, Quantifier, TextOperator } from '../core/filter.js'
import type { GroupName, MemberOf, TypeOf, TypesOf } from '../core/infer.js'
import type { List, RelatedList } from '../core/list.js'

interface Inputs {
  string: string
  uuid: string
  time: string
  json: never
  date: string
  datetime: string | Date
  boolean: boolean
  integer: number
  number: number
  bigint: string | bigint | number
  decimal: string | number
}

type Input<Spec> = (Inputs & { enum: MemberOf<Spec> & string; array: MemberOf<Spec> })[TypeOf<Spec>]

type IsLoose<L> = string extends keyof TypesOf<L>['fields'] ? true : false

/** Each field that a request can reach, as its path and its declaration. Four relations away, any path will do. */
type Reach<
  L,
  Many extends boolean,
  Prefix extends string = '',
  Depth extends unknown[] = [],
> = Depth['length'] extends 4
  ? [`${Prefix}${string}`, FieldType]
  : IsLoose<L> extends true
    ? [`${Prefix}${string}`, FieldType]
    : Own<TypesOf<L>['fields'], Prefix> | Through<TypesOf<L>['relations'], Many, Prefix, [...Depth, 1]>

type Own<F, Prefix extends string> = { [Name in keyof F & string]: [`${Prefix}${Name}`, F[Name]] }[keyof F & string]

type Through<R, Many extends boolean, Prefix extends string, Depth extends unknown[]> = {
  [Name in keyof R & string]: [R[Name], Many] extends [{ many: unknown }, false]
    ? never
    : Reach<RelatedList<R[Name]>, Many, `${Prefix}${Name}.`, Depth>
}[keyof R & string]

type Allows<Spec, Use extends 'filter' | 'sort'> =
  Spec extends Record<Use, infer Given>
    ? Given extends false
      ? false
      : true
    : Spec extends { hidden: true }
      ? false
      : true

type OperatorsFor<Type> = Type extends 'json' | 'array'
  ? 'is' | 'is not' | (Type extends 'array' ? ArrayOperator : never)
  : Exclude<Operator, ArrayOperator>

type OperatorsOf<Spec> = Spec extends { filter: readonly (infer Listed)[] } ? Listed : OperatorsFor<TypeOf<Spec>>

type Forms<Path, Value, Op, Flag> =
  | ('=' extends Op ? readonly [Path, Value | null] : never)
  | ('in' extends Op ? readonly [Path, readonly Value[]] : never)
  | readonly [Path, Op & ('=' | '!=' | '<>'), Value | null]
  | readonly [Path, Op & ('<' | '<=' | '>' | '>='), Value]
  | readonly [Path, Op & ('in' | 'not in'), readonly Value[]]
  | readonly [Path, Op & ('between' | 'not between'), readonly [Value, Value]]
  | readonly [Path, Op & ('is' | 'is not'), Flag | null]
  | readonly [Path, `${Op & ('is' | 'is not')} null`]
  | readonly [Path, Op & TextOperator, string]
  | readonly [Path, Op & 'has', Value]
  | readonly [Path, Op & ('has any' | 'has all'), readonly Value[]]

type Conditions<Entry> = Entry extends [infer Path, infer Spec]
  ? Allows<Spec, 'filter'> extends true
    ? Forms<Path, Input<Spec>, OperatorsOf<Spec>, Extract<Input<Spec>, boolean>>
    : never
  : never

type Quantified<L, R = TypesOf<L>['relations']> =
  IsLoose<L> extends true
    ? readonly [string, Quantifier, readonly unknown[]]
    : { [Name in keyof R & string]: readonly [Name, Quantifier, Filters<RelatedList<R[Name]>> | NoValue] }[keyof R &
        string]

type Joiner = readonly ['and' | 'or' | 'not' | 'and not' | 'or not']

/** No value has this type. Beside a nested filter, its indexes keep the compiler's messages short, as `NoArray`'s does. */
interface NoValue {
  readonly noValue: never
  readonly 0?: never
  readonly 1?: never
  readonly 2?: never
}

/** A condition on one of a list's fields, or a group of conditions and joiners. */
export type Filters<L> =
  | Conditions<Reach<L, true>>
  | readonly [`${Path<Reach<L, true>, 'filter'>},${string}`, TextOperator, string]
  | Quantified<L>
  | readonly (Filters<L> | Joiner | NoValue)[]

/** Unlike `Partial`, it takes `undefined` under `exactOptionalPropertyTypes` too. */
type Optional<T> = { [Name in keyof T]?: T[Name] | undefined }

type Words<Value> = Optional<
  Record<'eq' | 'ne', Value | null> &
    Record<'gt' | 'gte' | 'lt' | 'lte' | 'has', Value> &
    Record<'in' | 'nin' | 'hasAny' | 'hasAll', readonly Value[]> &
    Record<'like' | 'contains' | 'starts' | 'ends', string> & { between: readonly [Value, Value]; null: boolean }
>

/** With `0` declared, the compiler reports a wrong filter array at the wrong element, and not once for each level above it. */
type NoArray = { [Symbol.iterator]?: never; 0?: never }

/** ANDed conditions by field: `{ status: 'paid', total: { gte: 5 } }`. A member that is `undefined` is left out. */
type FilterObject<L> = {
  [Name in Path<Reach<L, true>, 'filter'>]?:
    | OneOrMore<Input<SpecAt<L, Name>>>
    | Words<Input<SpecAt<L, Name>>>
    | null
    | undefined
} & NoArray

type Path<Entry, Use extends 'filter' | 'sort'> = Entry extends [infer Name extends string, infer Spec]
  ? Allows<Spec, Use> extends true
    ? [Use, TypeOf<Spec>] extends ['sort', 'json' | 'array']
      ? never
      : Name
    : never
  : never

type Visible<Entry> = Entry extends [infer Name, infer Spec] ? (Spec extends { hidden: true } ? never : Name) : never

type Includes<L, Prefix extends string = '', R = TypesOf<L>['relations']> =
  IsLoose<L> extends true
    ? `${Prefix}${string}`
    : { [Name in keyof R & string]: `${Prefix}${Name}` | Includes<RelatedList<R[Name]>, `${Prefix}${Name}.`> }[keyof R &
        string]

type Scalar = Inputs[keyof Inputs]

type NamedValue<L, Rule> = Rule extends readonly [infer Name, infer Op]
  ? Op extends TextOperator
    ? string
    : [SpecAt<L, Name>] extends [never]
      ? Scalar
      : Input<SpecAt<L, Name>>
  : Scalar

type SpecAt<L, Name> = Extract<Reach<L, true>, [Name, unknown]>[1]

type Declared<Options> = unknown extends Options ? string : keyof Options & string

type OneOrMore<T> = T | readonly T[]

/** What groups may be sorted by. */
type GroupSort<L> = [GroupName<L>] extends [never]
  ? never
  : GroupName<L> | 'count' | (keyof TypesOf<L>['summary'] & string)

/** On a list with no groups, `group` is free to be a named filter. */
type GroupParam<L> = [GroupName<L>] extends [never] ? unknown : { group?: OneOrMore<GroupName<L>> | undefined }

/** What `buildQuery` takes for a list. */
export type QueryParams<L extends List = List> = {
  page?: number | undefined
  size?: number | undefined
  sort?: OneOrMore<`${'' | '-'}${Path<Reach<L, false>, 'sort'> | GroupSort<L>}`> | undefined
  /** Neighbours with no joiner between them are ANDed. */
  filters?: Filters<L> | FilterObject<L> | undefined
  search?: string | undefined
  fields?: OneOrMore<Visible<Reach<L, true>> | Includes<L>> | undefined
  includes?: OneOrMore<Includes<L> | 'none'> | undefined
  facets?: OneOrMore<Declared<TypesOf<L>['facets']>> | undefined
  summary?: OneOrMore<Declared<TypesOf<L>['summary']>> | undefined
  after?: string | null | undefined
  before?: string | null | undefined
} & GroupParam<L> &
  (IsLoose<L> extends true
    ? Record<string, unknown>
    : {
        [Param in keyof TypesOf<L>['named']]?: OneOrMore<NamedValue<L, TypesOf<L>['named'][Param]>> | null | undefined
      })
