import { conjuncts, flatten, is, isName, pathOf, split, type Tokens } from '../../sql-text/tokens.js'
import type { Traced } from './rows.js'

/** What a WHERE or an ON says of the rows that pass it. */
export interface Facts {
  readonly fixed: Traced[]
  readonly equal: [Traced, Traced][]
  readonly notNull: Traced[]
  readonly mentioned: Traced[]
  /** Whether some part of it is more than a plain test of a column. */
  unread: boolean
}

const COMPARISONS = ['=', '<', '>', '<=', '>=', '<>', '!=', 'in', 'like', 'ilike', 'between', 'is']

const isConstant = ([first, next]: Tokens) => first?.kind === 'value' && (!next || is(next, '::'))

export function factsOf(condition: Tokens, find: (path: string[] | undefined) => Traced | undefined): Facts {
  const all = flatten(condition)
  const mentioned = all.flatMap((token, i) => {
    const qualifier = is(all[i - 1], '.') ? [all[i - 2]?.text ?? ''] : []
    return (isName(token) && find([...qualifier, token.text])) || []
  })
  const facts: Facts = { fixed: [], equal: [], notNull: [], mentioned, unread: false }

  for (const test of conjuncts(condition)) {
    const at = test.findIndex((token) => is(token, ...COMPARISONS))
    const rest = test.slice(at + 1)
    const isPlain = at > 0 && split(test, 'or').length === 1
    const [left, right] = isPlain ? [find(pathOf(test.slice(0, at))), find(pathOf(rest))] : []
    if (!left || flatten(rest).some((token) => is(token, 'select'))) {
      facts.unread = true
    } else if (is(test[at], 'is')) {
      if (is(rest[0], 'not') && is(rest[1], 'null')) facts.notNull.push(left)
      else facts.unread = true
    } else {
      facts.notNull.push(left, ...(right ? [right] : []))
      if (!is(test[at], '=')) continue
      if (right) facts.equal.push([left, right])
      else if (isConstant(rest)) facts.fixed.push(left)
      else facts.unread = true
    }
  }
  return facts
}
