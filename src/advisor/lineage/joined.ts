import type { FromItem, Select } from '../../sql-text/select.js'
import { type Facts, factsOf } from './conditions.js'
import type { Rows, Traced } from './rows.js'

export type Source = FromItem & { readonly rows: Rows }

/** The rows that a select's FROM and WHERE give. */
export class Joined {
  readonly sources: readonly Source[]
  private readonly same: (a: string, b: string) => boolean
  /** The sources that an outer join may leave without a row. */
  private readonly optional = new Set<Source>()
  private readonly notNull = new Set<Traced>()
  private readonly fixed: Traced[] = []
  /** Pairs in which the first column's value decides the second's. */
  private readonly decides: [Traced, Traced][] = []
  private hasUnreadJoin = false

  constructor({ where }: Select, sources: readonly Source[], same: (a: string, b: string) => boolean) {
    this.sources = sources
    this.same = same
    const filter = factsOf(where, (path) => this.find(path))
    const isRequired = ({ rows }: Source) => rows.columns.some((column) => filter.notNull.includes(column))
    for (const [i, source] of sources.entries()) {
      const has = (...words: string[]) => words.some((word) => source.joinedBy.includes(word))
      const optional = [...(has('left', 'full') ? [source] : []), ...(has('right', 'full') ? sources.slice(0, i) : [])]
      for (const one of optional) if (!isRequired(one)) this.optional.add(one)

      const facts = factsOf(source.on, (path) => this.find(path))
      for (const name of source.using) {
        const [left, right] = [this.find([name], sources.slice(0, i)), this.find([name], [source])]
        if (left && right) facts.equal.push([left, right])
      }
      this.hasUnreadJoin ||= facts.unread || has('natural')
      const unmatched = optional.filter((one) => this.optional.has(one))
      if (unmatched.length === 0) this.learn(facts)
      else if (!has('full')) this.learnOfOuterJoin(facts, unmatched)
    }
    this.learn(filter)
    this.hasUnreadJoin ||= filter.unread && sources.some(({ joinedBy }) => joinedBy.includes(','))
  }

  /** The sources that `item.id` or a bare `id` may belong to. */
  sourcesOf(path: readonly string[], among = this.sources): readonly Source[] {
    const qualifier = path.at(-2)
    return among.filter(({ alias = '' }) => qualifier === undefined || this.same(alias, qualifier))
  }

  find(path: readonly string[] | undefined, among = this.sources): Traced | undefined {
    if (!path) return undefined
    return this.sourcesOf(path, among)
      .flatMap(({ rows }) => rows.columns)
      .find(({ name }) => this.same(name, path.at(-1) as string))
  }

  nullabilityOf(column: Traced): Traced['nullable'] {
    if ([...this.optional].some(({ rows }) => rows.columns.includes(column))) return 'join'
    return this.notNull.has(column) ? false : column.nullable
  }

  /** All the columns whose values follow from these. */
  decidedBy(columns: Iterable<Traced>): Set<Traced> {
    const known = new Set([...columns, ...this.fixed])
    for (let size = -1; size !== known.size; ) {
      size = known.size
      for (const [from, to] of this.decides) if (known.has(from)) known.add(to)
      for (const { rows } of this.sources)
        if (isUniqueIn(rows, known)) for (const column of rows.columns) known.add(column)
    }
    return known
  }

  isUnique(columns: Iterable<Traced>): boolean | undefined {
    const known = this.decidedBy(columns)
    const answers = this.sources.map(({ rows }) => isUniqueIn(rows, known))
    if (answers.every(Boolean)) return true
    return this.hasUnreadJoin || answers.includes(undefined) ? undefined : false
  }

  private learn({ fixed, equal, notNull, mentioned }: Facts): void {
    for (const column of notNull) this.notNull.add(column)
    for (const [a, b] of equal) this.decides.push([a, b], [b, a])
    for (const { origin } of mentioned) origin?.use.restricted.add(origin.column)
    for (const { origin } of fixed) origin?.use.fixed.add(origin.column)
    this.fixed.push(...fixed)
  }

  /** An outer join's condition holds only of the side that may be missing. */
  private learnOfOuterJoin({ fixed, equal }: Facts, optional: readonly Source[]): void {
    const isOptional = (column: Traced) => optional.some(({ rows }) => rows.columns.includes(column))
    this.fixed.push(...fixed.filter(isOptional))
    for (const [a, b] of equal) {
      if (isOptional(b)) this.decides.push([a, b])
      if (isOptional(a)) this.decides.push([b, a])
    }
  }
}

const isUniqueIn = (rows: Rows, known: ReadonlySet<Traced>) =>
  rows.isUnique(new Set(rows.columns.filter((column) => known.has(column))))
