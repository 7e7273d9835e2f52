// Asks about a base's columns by SQL alone, where its driver gives rows and describes no columns.
import type { ColumnKind } from '../../core/field.js'
import type { Asking } from '../../dialects/dialect.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { type BaseQuery, identifier } from '../base-query.js'
import { columnAlias } from '../select/aliases.js'
import { duplicateColumn } from './failures.js'
import { execute, type Session } from './session.js'

/** Selects from one row of NULLs, which have the types of the base's columns. */
const onNulls = (list: Sql, { unlocked }: BaseQuery) =>
  sql`select ${list} from (select 1) pw0 left join (select * from (${unlocked}) pw limit 0) pw on true`

export async function inquireNames(base: BaseQuery, session: Session): Promise<string[]> {
  const { rows } = await execute(onNulls(raw('pw.*'), base), session, { quiet: true })
  return Object.keys(rows[0] ?? {})
}

export async function inquireKinds(base: BaseQuery, session: Session): Promise<[string, ColumnKind | undefined][]> {
  const { columns, syntax, errors } = base.driver.dialect
  if (!columns) return []
  // The names come from the database, so they must not pass the app's mapper.
  const unmapped = { ...base, quote: syntax.quote }

  function* evaluate(names: readonly string[], expression: (column: Sql) => Sql): Asking<string[]> {
    if (names.length === 0) return []
    const list = names.map(
      (name, i) => sql`${expression(sql`pw.${identifier(unmapped, name)}`)} as ${raw(columnAlias(i))}`,
    )
    const { rows } = yield onNulls(join(list), base)
    return names.map((_, i) => String(rows[0]?.[columnAlias(i)]))
  }

  function explain(error: unknown): never {
    const twice = errors.duplicateColumn?.exec(base.driver.readError(error).message)?.[1]
    throw twice ? duplicateColumn(twice) : error
  }

  const asking = columns.inquire({ query: base.unlocked, names: await inquireNames(base, session), evaluate })
  let step = asking.next()
  while (!step.done) step = asking.next(await execute(step.value, session, { quiet: true }).catch(explain))
  return step.value
}
