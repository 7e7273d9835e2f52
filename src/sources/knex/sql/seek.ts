import type { Sign } from '../../../core/filter.js'
import type { Mark, Position } from '../../../core/position.js'
import type { SortKey } from '../../../core/query.js'
import type { Window } from '../../../core/source.js'
import { mirrored, reversed } from '../../../cursors/order.js'
import { connect, join, raw, type Sql, sql } from '../../../dialects/sql.js'
import { compareSql } from '../../../fields/index.js'
import { BASE, type Composer, type SortOperand } from './composer.js'

/** Some rows, and the simplest order that sorts them as the whole order does. */
export interface Range {
  readonly where: Sql
  readonly order: readonly SortKey[]
  /** Whether its first key is NULL where the place's is not, or the other way round. */
  readonly acrossNulls?: boolean
}

interface Step extends SortOperand {
  readonly key: SortKey
  readonly mark: Mark
  /** What a value must be to the mark's to come later. */
  readonly sign: Sign
}

export function either(ranges: readonly Range[]): Sql {
  const conditions = ranges.map((range) => range.where)
  return connect(conditions, 'or')
}

/** The condition for the rows before a window's end, if it has one. */
export const upTo = ({ before, order }: Window, composer: Composer): Sql | undefined =>
  before && either(rangesAfter(mirrored(before), reversed(order), composer))

export function rangesAfter({ marks, side }: Position, order: readonly SortKey[], composer: Composer): Range[] {
  const steps = order.map((key, i): Step => {
    const inclusive = side === -1 && i === order.length - 1
    const sign = `${key.descending ? '<' : '>'}${inclusive ? '=' : ''}` as Sign
    return { key, sign, mark: marks[i] as Mark, ...composer.sortOperand(key, BASE, true) }
  })
  const ranges: Range[] = []
  /** Rows that tie with the place on the first `depth` keys, and pass `test` on the next. */
  const add = (depth: number, test: Sql, acrossNulls = false) => {
    const ties = steps.slice(0, depth).map((step) => compare(step, '=', composer))
    ranges.push({ where: connect([...ties, test], 'and'), order: withoutNulls(order, depth), acrossNulls })
  }

  let runEnd = 0
  for (const [i, step] of steps.entries()) {
    const nullsFollow = composer.nullsOf(step.key) === 'last'
    if (step.mark.value === null) {
      if (!nullsFollow) add(i, sql`${step.column} is not null`, i === 0)
      if (step.sign.endsWith('=')) add(i, composer.dialect.plans.seekNull(step.column))
      continue
    }
    if (i >= runEnd) {
      runEnd = i + 1
      while (runEnd < steps.length && joinsRun(step, steps[runEnd] as Step, composer)) runEnd++
      add(i, beyond(steps.slice(i, runEnd), composer))
    }
    if (nullsFollow && step.key.field.nullable) add(i, composer.dialect.plans.seekNull(step.column), i === 0)
  }
  return ranges
}

/** All rows, split so that moving the first key's NULLs does not cost the index; nothing if they are not moved. */
export function rangesFromStart(order: readonly SortKey[], composer: Composer): Range[] | undefined {
  const [key] = order
  if (!key || !composer.movesNulls(key)) return undefined
  const { column } = composer.sortOperand(key)
  return [sql`${column} is not null`, composer.dialect.plans.seekNull(column)].map((where) => ({
    where,
    order: withoutNulls(order, 0),
  }))
}

/** Within a range, the keys up to `depth` are all NULL or never NULL, so where NULLs go no longer matters. */
const withoutNulls = (order: readonly SortKey[], depth: number) =>
  order.map((key, i) => (i > depth ? key : { ...key, nulls: undefined }))

function joinsRun(first: Step, next: Step, composer: Composer): boolean {
  if (next.mark.value === null || composer.dialect.plans.seeks === 'apart') return false
  if (composer.dialect.plans.seeks === 'or') return true
  return (
    first.key.descending === next.key.descending && first.mark.stored !== undefined && next.mark.stored !== undefined
  )
}

/** Later than the place on a run of keys, with no NULL deciding it. */
function beyond(run: readonly Step[], composer: Composer): Sql {
  if (run.length > 1 && composer.dialect.plans.seeks === 'row') {
    const sign = raw((run.at(-1) as Step).sign)
    return sql`(${join(run.map((step) => step.column))}) ${sign} (${join(run.map((step) => bind(step, composer)))})`
  }
  const ties = run.map((step) => compare(step, '=', composer))
  return connect(
    run.map((step, i) => connect([...ties.slice(0, i), compare(step, step.sign, composer)], 'and')),
    'or',
  )
}

const bind = ({ key, mark, field }: Step, { dialect }: Composer) =>
  dialect.marks.bindMark(mark.stored ?? '', field, !key.undeclared)

function compare(step: Step, sign: Sign, composer: Composer): Sql {
  const { field, mark, column, unfolded } = step
  if (mark.value === null) return composer.dialect.plans.seekNull(column)
  const { dialect } = composer
  if (mark.stored === undefined && unfolded)
    return sql`${column} ${raw(sign)} ${dialect.text.foldValue(mark.value, unfolded)}`
  if (mark.stored === undefined) return compareSql(dialect, field, column, sign, mark.value)
  return sql`${column} ${raw(sign)} ${bind(step, composer)}`
}
