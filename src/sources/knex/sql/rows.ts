import type { Field } from '../../../core/field.js'
import type { ListSettings } from '../../../core/list.js'
import type { SortKey } from '../../../core/query.js'
import type { Window } from '../../../core/source.js'
import { join, raw, type Sql, sql, where } from '../../../dialects/sql.js'
import { columnsOf } from '../../../filters/ast.js'
import { byKeys, isWasteful, keyList } from './by-keys.js'
import { BASE, type Composer } from './composer.js'
import { joinsFor } from './joins.js'
import { either, type Range, rangesAfter, rangesFromStart, upTo } from './seek.js'

const PAGE = raw(BASE)
const ALL = raw(`${BASE}.*`)

/** The base's lock, for the statement that pages it, so that it takes the page's rows and not all. */
function liftedLock({ dialect, base: { lock, bounded, hasOneTable } }: Composer): Sql | undefined {
  if (!lock || !dialect.syntax.liftsLocks || bounded || (lock.namesTables && !hasOneTable)) return undefined
  const words = (name = '') => name.replace(/(?<!^no)[A-Z]/g, ' $&').toLowerCase()
  return raw(` ${words(lock.mode)} of ${BASE} ${words(lock.wait)}`.trimEnd())
}

/** Writes all that follows the select list of the statement that reads a window. */
export class RowsStatement {
  /** Set if the rows are found by their keys in a way that misses a key that holds NULL. */
  keys?: Sql
  /** Set if the statement leaves out the rows beyond its first key's NULLs, so that a short result may lack some. */
  stoppedAtNulls = false
  private readonly key: readonly Field[]
  private readonly keysOnlyFrom: number
  private readonly window: Window
  private readonly composer: Composer
  private readonly filter: Sql | undefined
  private readonly end: Sql | undefined
  private readonly joins: Sql

  constructor({ key, thresholds }: ListSettings, window: Window, composer: Composer) {
    this.key = key
    // From a landmark the skip is most of the work, so keys pay much sooner.
    this.keysOnlyFrom = thresholds.keysOnly / (window.nearby ? 10 : 1)
    this.window = window
    this.composer = composer
    composer.wantsFew = window.offset + window.limit <= thresholds.farEnd && !window.counted
    this.filter = composer.condition(window.filter)
    this.end = upTo(window, composer)
    this.joins = joinsFor(window.order, composer)
  }

  /** With `plainly`, the rows are not found by their keys. */
  write(plainly = false): Sql {
    const { composer, window } = this
    const { dialect, base } = composer
    const { after, order, marked, offset } = window
    const all = (after ? rangesAfter(after, order, composer) : marked && rangesFromStart(order, composer)) || []
    const ranges = window.nearby ? all.filter((range) => !range.acrossNulls) : all
    this.stoppedAtNulls = ranges.length < all.length
    const splits = ranges.length > 1 && !this.joins.text && !plainly
    if (splits && this.mayRepeatBase(ranges.length)) return this.ofRanges(ranges)

    const range = after && (ranges.length === 1 ? ranges[0] : { where: either(ranges), order })
    const keysPay =
      offset >= this.keysOnlyFrom || isWasteful(composer) || (dialect.plans.joinsKeys && base.joins.length > 0)
    return keysPay && !plainly && this.mayRepeatBase(1) ? this.keysFirst(range) : this.plain(range)
  }

  private plain(range: Range | undefined): Sql {
    const { composer, window } = this
    const lock = liftedLock(composer)
    const page = lock
      ? sql`${this.page(composer.table(composer.base.unlocked), range)}${lock}`
      : this.page(composer.table(), range)
    // Our casts would double the cost of a sort that has no index. A window is `counted` only where that is quick.
    const castsLater =
      composer.dialect.plans.selectsBeforeSorting && !this.joins.text && !window.counted && window.order.length > 0
    return castsLater ? sql`from (select ${ALL} ${page}) ${PAGE}${composer.orderBy(window.order)}` : page
  }

  /** Finds the page's keys, which an index may hold, before it touches any whole row. */
  private keysFirst(range: Range | undefined): Sql {
    return this.byKeys(sql`select ${keyList(this.key, this.composer)} ${this.page(this.leanTable(), range)}`)
  }

  private byKeys(keys: Sql): Sql {
    const { composer, key, window } = this
    if (!composer.dialect.plans.sameKey) this.keys = keys
    return sql`${byKeys(keys, key, window, this.joins, composer)}${composer.orderBy(window.order)}`
  }

  /** Each range reads at most a page through the index, and those few rows are sorted together. */
  private ofRanges(ranges: readonly Range[]): Sql {
    const { composer, key } = this
    const { order, offset, limit } = this.window
    if (offset >= this.keysOnlyFrom) {
      const names = new Set([...key, ...order.map((term) => term.field)].map((field) => field.column))
      const columns = join([...names].map((name) => composer.column(name)))
      return this.byKeys(sql`select ${keyList(key, composer)} ${this.union(ranges, columns, this.leanTable())}`)
    }
    if (!composer.dialect.plans.joinsKeys) return this.union(ranges, ALL, composer.table())
    const keys = this.arms(ranges, keyList(key, composer), this.leanTable())
    return sql`${byKeys(keys, key, this.window, this.joins, composer)}${this.sliced(order, limit, offset)}`
  }

  /** The window's rows among those of some ranges, from FROM on. `columns` must hold the sort's. */
  private union(ranges: readonly Range[], columns: Sql, table: Sql): Sql {
    const { composer } = this
    const { dialect } = composer
    const { order, offset, limit } = this.window
    const isColumn = (term: SortKey) =>
      composer.sortOperand(term).column.text === composer.column(term.field.column).text
    if (!dialect.plans.mergesUnions || !order.every((term) => isColumn(term) && !composer.movesNulls(term)))
      return sql`from (${this.arms(ranges, columns, table)}) ${PAGE}${this.sliced(order, limit, offset)}`

    const terms = order.map(
      ({ field, descending }) => sql`${composer.identifier(field.column)} ${raw(descending ? 'desc' : 'asc')}`,
    )
    const arms = ranges.map((range) => sql`select ${columns} ${this.rows(table, range)}`)
    const merged = sql`${join(arms, ' union all ')} order by ${join(terms)} ${dialect.syntax.slice(limit, offset, true)}`
    return sql`from (${merged}) ${PAGE}${composer.orderBy(order)}`
  }

  private arms(ranges: readonly Range[], columns: Sql, table: Sql): Sql {
    const { offset, limit } = this.window
    const arm = (range: Range) =>
      sql`select * from (select ${columns} ${this.rows(table, range)}${this.sliced(range.order, offset + limit, 0)}) pwr`
    return join(ranges.map(arm), ' union all ')
  }

  private rows(table: Sql, range: Range | undefined): Sql {
    return sql`from ${table}${this.joins}${where(this.filter, range?.where, this.end)}`
  }

  private page(table: Sql, range: Range | undefined): Sql {
    const { order, limit, offset } = this.window
    return sql`${this.rows(table, range)}${this.sliced(range?.order ?? order, limit, offset)}`
  }

  private sliced(order: readonly SortKey[], limit: number, offset: number): Sql {
    return sql`${this.composer.orderBy(order)} ${this.composer.dialect.syntax.slice(limit, offset, order.length > 0)}`
  }

  private leanTable(): Sql {
    const { filter, order } = this.window
    return this.composer.leanTable([
      ...columnsOf(filter),
      ...order.map(({ via, field }) => via?.[0]?.from ?? field.column),
    ])
  }

  private mayRepeatBase(times: number): boolean {
    const { composer } = this
    return this.key.length > 0 && composer.base.streams && composer.fits([composer.table(), this.filter], times)
  }
}
