import { ConfigError } from '../../core/errors.js'
import type { SqlFilter } from '../../core/filter.js'
import type { Knex } from '../../core/knex.js'
import { raw, Sql } from '../../sql-text/tag.js'
import { sibling } from './builder.js'
import { asRaw, compiled } from './compile.js'

const HEAD = 'select * where '

/** Runs a named filter's `where` on an empty builder like `base`, and returns what it wrote, in brackets. */
export function namedFilter(
  base: Knex.QueryBuilder,
  filter: SqlFilter,
  column: (name: string) => Sql,
  context: unknown,
): Sql {
  const mistake = (problem: string) => new ConfigError(`namedFilters.${filter.name}: \`where\` ${problem}`)
  const group = sibling(base)
  const returned = filter.where(group, { column: (name) => asRaw(column(name), base.client), context })
  if (returned instanceof Promise) {
    returned.catch(() => {})
    throw mistake('cannot be async. Look up what it needs first, and pass that as `context`.')
  }
  if (compiled(group.clone().clear('where')).text !== 'select *')
    throw mistake('can add conditions only. In place of a join, use whereExists.')
  const { text, bindings } = compiled(group)
  return text.startsWith(HEAD) ? new Sql(`(${text.slice(HEAD.length)})`, bindings) : raw('1 = 1')
}
