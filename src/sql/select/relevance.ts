import type { Relevance } from '../../core/filter.js'
import { compile } from '../../filters/compile.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { CompileContext } from './context.js'
import { filterTarget } from './filter-target.js'

/**
 * A row's relevance. Most fields fail the loosest test, so that comes first:
 * `(case when <begins a word> then case when <equals> then 0 when <starts> then 1 else 2 end … else 6 end + …)`.
 */
export function relevanceSql(relevance: Relevance, context: CompileContext): Sql {
  const target = filterTarget(context)
  const places = relevance.map(({ fields, weight }) => {
    const cases = fields.map((tests, i) => {
      const [equals, starts, beginsWord] = tests.map((test) => compile(test, target))
      const [first, second, third] = tests.map((_, place) => raw((3 * i + place) * weight))
      return sql`when ${beginsWord} then case when ${equals} then ${first} when ${starts} then ${second} else ${third} end`
    })
    return sql`case ${join(cases, ' ')} else ${raw(3 * fields.length * weight)} end`
  })
  return sql`(${join(places, ' + ')})`
}
