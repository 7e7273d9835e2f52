import type { Relevance } from '../../core/filter.js'
import { compile } from '../../filters/compile.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { CompileContext } from './context.js'
import { filterTarget } from './filter-target.js'

/** A row's relevance: `(case when <equals> then 0 when <starts> then 7 … else 21 end + case when … end)`. */
export function relevanceSql(relevance: Relevance, context: CompileContext): Sql {
  const target = filterTarget(context)
  const places = relevance.map(({ tests, weight }) => {
    const cases = tests.map((test, place) => sql`when ${compile(test, target)} then ${raw(place * weight)}`)
    return sql`case ${join(cases, ' ')} else ${raw(tests.length * weight)} end`
  })
  return sql`(${join(places, ' + ')})`
}
