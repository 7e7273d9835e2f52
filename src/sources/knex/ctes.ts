import { ConfigError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import { type Cte, sibling } from './builder.js'
import { compiled } from './compile.js'

/** A builder like `base` that holds only these WITH clauses, each once, for a database that allows them only at the top. */
export function withCtes(all: readonly Cte[], base: Knex.QueryBuilder): Knex.QueryBuilder {
  const textOf = (cte: Cte) => JSON.stringify(compiled(sibling(base, [cte])))
  const ctes = new Map<string, Cte>()
  for (const cte of all) {
    const name = String(cte.alias).toLowerCase()
    const namesake = ctes.get(name)
    if (!namesake) ctes.set(name, cte)
    else if (textOf(namesake) !== textOf(cte))
      throw new ConfigError(`Two queries of this list have different CTEs named "${cte.alias}". Rename one of them.`)
  }
  return sibling(base, [...ctes.values()])
}
