// Describes a base that is given as SQL text, whichever library wrote that.
import { memoizeByText } from '../../cache/memory.js'
import { ConfigError } from '../../core/errors.js'
import type { Dialect } from '../../dialects/dialect.js'
import { type BaseQuery, onHost, type SqlSource } from '../../sql/base-query.js'
import type { Driver } from '../../sql/driver.js'
import { openTable } from '../../sql/table.js'
import { analyze } from '../../sql-text/analysis.js'
import { fromNumbered, fromPositional, toNumbered } from '../../sql-text/placeholders.js'
import { join, Sql, sql } from '../../sql-text/tag.js'
import { isComment, type Lexing, replaceLexemes } from '../../sql-text/tokens.js'
import { layoutOf, type Span } from './layout.js'
import type { Bound } from './tail.js'

/** A query as its library or its driver has it. */
export interface TextQuery extends Partial<Pick<BaseQuery, 'quote' | 'mapRows'>> {
  /** With the database's own placeholders: `$1` for PostgreSQL, and `?` for the others. */
  readonly text: string
  readonly values: readonly unknown[]
  readonly driver: Driver
}

const layoutsFor = (lexing: Lexing) => memoizeByText(500, (text) => layoutOf(text, lexing))
const LAYOUTS = { standard: layoutsFor('standard'), postgres: layoutsFor('postgres'), mysql: layoutsFor('mysql') }

/** `analyze` knows only the standard's comments, and would take a quote in MySQL's `#it's` for the start of a string. */
const withoutComments = (text: string, lexing: Lexing) =>
  /#|--|\/\*/.test(text) ? replaceLexemes(text, lexing, (lexeme) => (isComment(lexeme, lexing) ? ' ' : lexeme)) : text

const mistake = (problem: string) => new ConfigError(`The base query ${problem}.`)

/** One of the engine's statements, with the database's own placeholders. */
export const toNative = (statement: Sql, { syntax }: Dialect): Sql =>
  syntax.numbersParameters ? toNumbered(statement) : statement

export function describeText({ text, values, driver, quote, mapRows }: TextQuery): BaseQuery {
  const { syntax, plans } = driver.dialect
  const query = syntax.numbersParameters
    ? fromNumbered(text, values, mistake)
    : fromPositional(text, values, syntax.lexing, mistake)
  const layout = LAYOUTS[syntax.lexing](query.text)
  if (layout.problem) throw mistake(layout.problem)

  const { head, order, bounds, lock } = layout.parts
  const joined = (...spans: Span[]) =>
    join(
      spans.filter((span) => span.text).map((span) => new Sql(span.text, query.bindings.slice(...span.values))),
      ' ',
    )
  function numberOf(bound?: Bound): number | 'sql' | undefined {
    if (bound === undefined) return undefined
    const value = typeof bound === 'object' ? query.bindings[bound.value] : bound
    // To SQLite, a negative limit is none.
    return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 ? value : 'sql'
  }
  const isBounded = bounds.text !== '' || layout.needsOrder
  const own = isBounded ? joined(head, order, bounds, lock) : joined(head, lock)
  const { volatility, isRowByRow, hasSubquery } = analyze(withoutComments(own.text, syntax.lexing))
  // Merged into our statement, a volatile column would be worked out anew for the filter, the sort and the row.
  const subquery = volatility === 'volatile' && !bounds.text && !lock.text ? sql`${own}${plans.fence}` : own

  return {
    driver,
    subquery,
    unlocked: lock.text && !isBounded ? joined(head) : subquery,
    volatility,
    isSimpleSelect:
      (volatility === 'immutable' || volatility === 'stable') &&
      isRowByRow &&
      layout.hasPlainTables &&
      !lock.text &&
      !bounds.text,
    computes:
      hasSubquery || !layout.hasPlainTables || layout.isCompound || layout.columns.some(({ source }) => !source),
    isCompound: layout.isCompound,
    hasJoins: layout.hasJoins,
    hasOneTable: layout.hasOneTable,
    table: layout.table,
    bounds: bounds.text ? { limit: numberOf(layout.limit), offset: numberOf(layout.offset) } : undefined,
    lock: layout.lock,
    quote: quote ?? syntax.quote,
    columns: () => layout.columns,
    orderBy: () => layout.orderTerms,
    withBounds: (limit, offset) => sql`${joined(head, order)} ${syntax.slice(limit, offset, true)} ${joined(lock)}`,
    mapRows,
  }
}

/** A source of the query that `describe` gives. That is called once for each call, or relation, that reads the source. */
export const sqlSource = (describe: () => BaseQuery): SqlSource => ({
  kind: 'source',
  describe: (host) => onHost(describe(), host),
  open: (list, call) => openTable(describe(), list, call),
})
