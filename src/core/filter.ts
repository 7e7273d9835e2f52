import type { Field, Value } from './field.js'
import type { IfKnex, Knex, KnexBuilder } from './knex.js'
import type { Relation } from './relation.js'

/** An operator of the filter grammar. */
export type Operator =
  Sign | '!=' | '<>' | 'in' | 'not in' | 'between' | 'not between' | 'is' | 'is not' | TextOperator | ArrayOperator

/** The operators that match part of a value's text. */
export type TextOperator = 'like' | 'not like' | 'ilike' | 'not ilike' | 'starts with' | 'ends with'

/** The operators that test an array's elements. */
export type ArrayOperator = 'has' | 'has any' | 'has all'

/** A comparison, as SQL writes it. */
export type Sign = '=' | '<' | '<=' | '>' | '>='

/**
 * Filters as JSON writes them, not yet checked: `['age', '>=', 20]`, a list of those and of joiners, or an object
 * such as `{ age: { gte: 20 } }`.
 */
export type FilterInput = readonly unknown[] | Readonly<Record<string, unknown>>

/**
 * What a protocol may put after a condition's value, to give the operator its client's meaning:
 * `['name', '!=', 'al', { caseSensitive: false, orNull: true }]`. The list's `like` options then do not apply.
 */
export interface ConditionOptions {
  /** Whether letter case counts. Default: as the column compares for `=`, `!=` and `in`; `false` for the rest. */
  caseSensitive?: boolean
  /** Takes é for e. */
  ignoreAccents?: boolean
  /** Ignores spaces at the ends of the stored text, so that `= ''` finds blank text. */
  trim?: boolean
  /** Lets NULL pass too. */
  orNull?: boolean
}

/** Literal pieces of text that occur in order, with anything between them. An empty end piece leaves that end open, and a lone piece is the whole text. */
export interface Pattern {
  readonly pieces: readonly string[]
  readonly caseSensitive: boolean
  readonly ignoreAccents?: boolean
  /** Whether the first piece that is not empty must begin a word. */
  readonly atWordStart?: boolean
  /** Whether a straight apostrophe and a curly one are alike. */
  readonly anyApostrophe?: boolean
  /** Whether each row meets dozens of other patterns. Set only for one text that is whole, a start, or a word's start. */
  readonly amongMany?: boolean
  /** Whether spaces at the ends of the text are left out. */
  readonly trim?: boolean
  /** An SQL function to put round both sides. */
  readonly wrap?: string
}

/** The tests of one field against a text, from the best match to the worst. A row that passes one passes those after it. */
export type MatchTests = readonly [equals: Filter, starts: Filter, beginsWord: Filter]

/** How well a row matches a search, the lower the better: for each entry, `weight` times the number of the first test passed. */
export type Relevance = readonly { readonly fields: readonly MatchTests[]; readonly weight: number }[]

/** A test of one field. */
export type Condition =
  | { readonly kind: 'compare'; readonly field: Field; readonly sign: Sign; readonly value: Value }
  | { readonly kind: 'in'; readonly field: Field; readonly values: readonly Value[] }
  | { readonly kind: 'has'; readonly field: Field; readonly values: readonly Value[]; readonly all: boolean }
  | { readonly kind: 'null'; readonly field: Field }
  | { readonly kind: 'match'; readonly field: Field; readonly pattern: Pattern }

/** A test of a field's text against a pattern. */
export type Match = Extract<Condition, { kind: 'match' }>

/** How many related rows must pass a test. */
export type Quantifier = 'any' | 'none' | 'all'

/** A test of related rows. `one` tests the single related row, which reads as NULLs if it is missing. */
export interface RelatedFilter {
  readonly kind: 'relation'
  readonly relation: Relation
  readonly quantifier: Quantifier | 'one'
  readonly filter: Filter
}

/** What a named filter's `where` is given beside its group and its value. */
export interface SqlFilterTools<Context = unknown> {
  /** A reference to a column of the base query's result. */
  column(name: string): IfKnex<Knex.Raw>
  /** The request, or the call's `context`. */
  readonly context: Context
}

/** SQL with its bound values, made by a named filter's `sql` tag or by `column`. */
export interface SqlPiece {
  /** For the type checker only; it has no value. */
  readonly isSqlPiece: true
}

/** What a named filter's `sql` is given beside its value. */
export interface SqlTools<Context = unknown> {
  /** Writes SQL. A value is bound, a list is bound as `?, ?, ?`, and another piece goes in as it is. */
  sql(text: TemplateStringsArray, ...values: unknown[]): SqlPiece
  /** A reference to a column of the base query's result. */
  column(name: string): SqlPiece
  /** The request, or the call's `context`. */
  readonly context: Context
}

/** A test that the app writes in plain SQL. */
export interface PlainSqlFilter {
  readonly kind: 'plain-sql'
  /** Its named filter. */
  readonly name: string
  sql(tools: SqlTools): SqlPiece
}

/** A test that the app writes with Knex. */
export interface SqlFilter {
  readonly kind: 'sql'
  /** Its named filter. */
  readonly name: string
  where(group: KnexBuilder, tools: SqlFilterTools): unknown
}

/** A named filter in SQL, in either form. */
export type AppSqlFilter = SqlFilter | PlainSqlFilter

/** Lets a full-text index leave out rows that lack these words. It only narrows the scan: the exact test still decides. */
export interface IndexHint {
  readonly kind: 'hint'
  readonly words: readonly string[]
  readonly key: readonly Field[]
  /** The sibling tests that this hint is equivalent to. There are none unless they look in every `search` field. */
  readonly sameAs: readonly Filter[]
}

/** A checked filter. Later versions may add kinds of node. */
export type Filter =
  | Condition
  | RelatedFilter
  | AppSqlFilter
  | IndexHint
  | { readonly kind: 'and' | 'or'; readonly filters: readonly Filter[] }
  | { readonly kind: 'not'; readonly filter: Filter }
