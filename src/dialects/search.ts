// The parts of a dialect that let an index serve a search.
import type { Sql } from '../sql-text/tag.js'

/** Conditions that an index serves, and that hold for all text with some start. */
export interface Prefixes {
  /**
   * A select list that finds out how a column's collation compares, such as whether it ignores case. `sample` is a NULL
   * of that collation, and the answers are named `pw0` and `pw1`.
   */
  probe?(sample: Sql): Sql
  /** `ways` gives the letters that match a letter, and `probed` is what `probe` found. */
  narrow(
    column: Sql,
    start: string,
    ways: (letter: string) => readonly string[],
    probed: readonly boolean[],
  ): Sql | undefined
}

/** A full-text index, with every name quoted as the database spells it. */
export interface TextIndex {
  readonly table: string
  /** The table's schema, if it names one, and its name, without quotes. */
  readonly path: readonly string[]
  readonly key: readonly string[]
  readonly hasIntegerKey: boolean
  readonly columns: readonly string[]
  /** Lowercase letters, digits and underscores. It changes with the columns, so an outdated index is not found. */
  readonly name: string
  /** The version of its format. */
  readonly version: number
  /** The table's schema and a dot, if it names one. */
  readonly schema: string
}

/** What a table has of an index that cannot be used: the index itself, or only the column that it was built on. */
export type Remains = 'index' | 'column'

/** A database's own full-text index. It may find too many rows, but never too few. Words come folded, and cut to fit. */
export interface FullText {
  /** The version of the format that `create` writes. An index of any earlier one can be searched too. */
  readonly version: number
  /** The statements that make the index and keep it current, and those that remove it. */
  create(index: TextIndex, remains?: Remains): { up: string[]; down: string[] }
  /** The statements that remove an index of any version. */
  drop(index: TextIndex): string[]
  /** A value: 1 if the table has this index and it can be used, 0 if it cannot, and NULL if the table has none. */
  state(index: TextIndex): Sql
  /** Whether `state` may be remembered, because a search by an index that has gone fails rather than miss rows. */
  readonly failsWithoutIndex?: boolean
  /** Gives a row if the table has the column that the index is built on, where it needs one. */
  wordColumn?(index: TextIndex): Sql
  /** What the index cannot do, as sentences for the advisor's finding. */
  limits?(columns: readonly { readonly name: string; readonly isNativeEnum?: boolean }[]): string[]
  /** Gives one row that tells of each word, from `pw0` on, whether it is in very many rows. */
  areCommon(index: TextIndex, words: readonly string[]): Sql
  /** Whether `key` is that of a row in which each word begins one. With `many`, very many rows are expected. */
  finds(key: Sql, index: TextIndex, words: readonly string[], many: boolean): Sql
  /** The keys of the rows that `finds` finds, as `pwk0`, if a join with those is quicker than a test of each row. */
  keysWith?(index: TextIndex, words: readonly string[]): Sql | undefined
  /** Tests the row's own columns for the words, if the database can tell from that which index to use. */
  holds?(index: TextIndex, words: readonly string[]): Sql
  /**
   * An exact test for words of plain letters and digits, if the table keeps its words in a column named like the index.
   * `byText` is the slower test of the text itself, for a row whose words are too many to keep.
   */
  decides?(index: TextIndex, words: readonly string[], byText: Sql): Sql
  /** Whether the index holds a transaction's own writes before it commits. If not, `many` must find them. */
  readonly seesOwnWrites: boolean
}
