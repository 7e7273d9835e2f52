// Finds misspelt field names in a list's options at compile time. A name that is not a literal is checked at start-up.
import type { TypesOf } from './infer.js'
import type { Paths, RelatedList } from './list.js'

type Space = ' ' | '\t' | '\n' | '\r'

type Trim<Text> = Text extends `${Space}${infer Rest}` | `${infer Rest}${Space}` ? Trim<Rest> : Text

/** Drops `string`, and patterns such as `-${string}`. */
type Literal<Text> = Text extends string ? (Record<never, never> extends Record<Text, true> ? never : `${Text}`) : never

/** The terms of a sort, with no signs: `'-price, name:desc'` gives `'price' | 'name:desc'`. */
type Terms<Sort, Found = never> = Sort extends `${infer First},${infer Rest}`
  ? Terms<Rest, Found | Unsigned<Trim<First>>>
  : Found | Unsigned<Trim<Sort>>

type Unsigned<Term> = Term extends `${'-' | '+'}${infer Name}` ? Trim<Name> : Term

/** Drops what names no field: the `desc` of `name,desc`, and the empty term after a last comma. */
type Naming<Term> = Term extends string ? (Lowercase<Term> extends '' | 'asc' | 'desc' ? never : Term) : never

type KeysHolding<Given, Value> = Literal<keyof { [Key in keyof Given as Given[Key] extends Value ? Key : never]: 0 }>

/** The fields that each option names. Those of a sort may end in a direction. */
interface Names<Given> {
  defaultSort: Naming<Terms<Literal<Given extends readonly unknown[] ? Given[number] : Given>>>
  facets: KeysHolding<Given, true | object>
  // A group that has a `field` may have any name.
  groups: KeysHolding<Given, true>
}

type Option = keyof Names<unknown>

type Misspelt<O extends Option, Given, Name extends string> = Exclude<
  Names<Given>[O],
  Name | (O extends 'defaultSort' ? `${Name}${':' | Space}${string}` : never)
>

/** No value has this type. It stands in the compiler's message, to say which name is wrong. */
interface NoSuchField<Name> {
  readonly noSuchField: Name
}

type FirstStep<Path> = Path extends `${infer Step}.${string}` ? Step : never

type Spelling<O extends Option, Given, F, R> = [Misspelt<O, Given, Paths<F, R>>] extends [never] ? 'sound' : 'misspelt'

/** `R` holds only the relations that the option enters. If one has a list of unknown type, the option is let through. */
type ThroughLists<O extends Option, Given, F, R, L = RelatedList<R[keyof R]>> = [keyof R] extends [never]
  ? Spelling<O, Given, F, R>
  : L extends unknown
    ? string extends keyof TypesOf<L>['fields']
      ? 'sound'
      : Spelling<O, Given, F, R>
    : never

/** Each `extends unknown` lets a type parameter of the app's own function be judged by its constraint. */
type Verdict<O extends Option, Given, F, R> = F extends unknown
  ? string extends keyof F
    ? 'sound'
    : Given extends unknown
      ? R extends unknown
        ? ThroughLists<O, Given, F, Pick<R, FirstStep<Names<Given>[O]> & keyof R>>
        : never
      : never
  : never

/** A lookup, as the compiler lets no value pass for a conditional type that depends on a type parameter. */
type Checked<O extends Option, Given, F, R, Sound = unknown> = NoInfer<
  { sound: Sound; misspelt: NoSuchField<Misspelt<O, Given, Paths<F, R>>> }[Verdict<O, Given, F, R>]
>

type EachChecked<Sorts, F, R> = { readonly [I in keyof Sorts]: Checked<'defaultSort', Sorts[I], F, R, string> }

/** What `defaultSort` takes, given that it was written as `Sort`. The first member is only there to infer that. */
export type CheckedSort<Sort, F, R> =
  | ([Sort] extends [never] ? Sort : never)
  | Checked<'defaultSort', Sort, F, R, string | readonly string[]>
  | NoInfer<EachChecked<Extract<Sort, readonly unknown[]>, F, R>>

/** Refuses facets and groups that name a field which is not in `F`, nor reached through the relations `R`. */
export interface CheckedNames<F, R, Facets, Groups> {
  facets?: Checked<'facets', Facets, F, R>
  groups?: Checked<'groups', Groups, F, R>
}
