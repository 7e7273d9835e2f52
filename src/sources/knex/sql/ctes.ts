import type { Knex } from 'knex'
import { ConfigError } from '../../../core/errors.js'
import { type Cte, sibling } from '../base/builder.js'
import { compiled } from '../base/compile.js'
import type { Base } from '../base/describe.js'

/** The WITH clauses of several bases, each once, for a database that allows them only at the top of a statement. */
export function ctesOf(bases: readonly Base[], builder: Knex.QueryBuilder): Cte[] {
  const textOf = (cte: Cte) => JSON.stringify(compiled(sibling(builder, [cte])))
  const ctes = new Map<string, Cte>()
  for (const cte of bases.flatMap((base) => base.ctes)) {
    const name = String(cte.alias).toLowerCase()
    const namesake = ctes.get(name)
    if (!namesake) ctes.set(name, cte)
    else if (textOf(namesake) !== textOf(cte))
      throw new ConfigError(`Two queries of this list have different CTEs named "${cte.alias}". Rename one of them.`)
  }
  return [...ctes.values()]
}
