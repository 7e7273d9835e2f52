// Where every number but 0 is true, `active = true` is a range, and an index on (active, created_at) cannot sort its rows.
// If that index shows at once that the column holds only 0 and 1, the test is `active = 1`, which keeps the order.
import type { Field } from '../../core/field.js'
import type { Operand } from '../../filters/compile.js'
import type { StoredRow } from '../../rows/values.js'
import { raw, sql } from '../../sql-text/tag.js'
import { spelling } from '../base-query.js'
import { type CompileContext, isTrue, type Probe } from './context.js'

/** The two probes for a boolean of the base's own table, or `undefined` for any other field. */
function probesOf(field: Field, { base, dialect, table }: CompileContext) {
  const { shortRange } = dialect.plans
  if (!shortRange || field.type !== 'boolean' || field.path || !base.table || !base.isSimpleSelect) return undefined
  // A locking read sees newer rows than a probe in the same transaction.
  if (base.lock) return undefined
  const { columnKind } = table.withKind(field)
  if (columnKind && columnKind !== 'bits') return undefined
  const column = table.column(field.column)
  const rows = sql`select 1 from ${table.from(base.unlocked)} where`
  const above = sql`${rows} ${column} > 1`
  const plan: Probe = {
    statement: sql`${raw(shortRange.prefix)} ${above}`,
    key: `${base.driver.identity()} ${above.text}`,
    // EXPLAIN on a view takes more privileges than SELECT.
    isOptional: true,
  }
  // Its answer changes with the rows, so every call asks.
  const others: Probe = {
    statement: sql`select exists (${above}) or exists (${rows} ${column} < 0) or exists (${rows} ${column} > 0 and ${column} < 1) as pw0`,
  }
  return { plan, others, isQuick: (step: StoredRow) => shortRange.isIn(step, spelling(base, field.column)) }
}

/** Asks for the plan of `select 1 from (…) pw where pw.active > 1`, and if an index serves it, for values beyond 0 and 1. */
export function* booleanProbes(field: Field, context: CompileContext): Generator<Probe> {
  const probes = probesOf(field, context)
  if (!probes) return
  yield probes.plan
  if (probes.isQuick(context.known.answerTo(probes.plan) ?? {})) yield probes.others
}

/** An operand of the base, marked if this call has seen that it holds only 0 and 1. */
export function markZeroOrOne(operand: Operand, context: CompileContext): Operand {
  const probes = context.forCacheKey ? undefined : probesOf(operand.field, context)
  const answer = probes && context.known.answerTo(probes.others)
  if (answer?.pw0 === undefined || isTrue(answer.pw0)) return operand
  return { ...operand, field: { ...operand.field, columnKind: 'zero or one' } }
}
