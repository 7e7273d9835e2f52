import { ConfigError } from '../../../core/errors.js'
import type { SqlFilter } from '../../../core/filter.js'
import { raw, Sql } from '../../../dialects/sql.js'
import { sibling } from '../base/builder.js'
import { compiled } from '../base/compile.js'
import type { Composer } from './composer.js'

const HEAD = 'select * where '

/** Runs a named filter's `where`, and gives what it wrote in brackets of its own. */
export function appCondition(filter: SqlFilter, composer: Composer, context: unknown): Sql {
  const mistake = (problem: string) => new ConfigError(`namedFilters.${filter.name}: \`where\` ${problem}`)
  const group = sibling(composer.base.builder)
  const returned = filter.where(group, { column: (name) => composer.toRaw(composer.column(name)), context })
  if (returned instanceof Promise) {
    returned.catch(() => {})
    throw mistake('cannot be async. Look up what it needs first, and pass that as `context`.')
  }
  if (compiled(group.clone().clear('where')).text !== 'select *')
    throw mistake('can add conditions only. In place of a join, use whereExists.')
  const { text, bindings } = compiled(group)
  return text.startsWith(HEAD) ? new Sql(`(${text.slice(HEAD.length)})`, bindings) : raw('1 = 1')
}
