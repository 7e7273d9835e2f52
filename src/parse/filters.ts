import { RequestError } from '../core/errors.js'
import type { Filter, Quantifier } from '../core/filter.js'
import type { Relation } from '../core/relation.js'
import { and, joinPresent, not, through } from '../filters/ast.js'
import { listIfNumbered } from '../request/brackets.js'
import { exceedsBytes, jsonAdvice } from '../request/json.js'
import { isRecord } from '../util/values.js'
import { show } from '../util/wording.js'
import { type FilterContext, normalize, readCondition, spend } from './condition.js'
import { conditionsIn } from './filter-objects.js'
import { overLimit } from './param-context.js'
import { findAllowed, isShownField, resolveRelation } from './whitelist.js'

type Join = 'and' | 'or'

const JOINERS = new Map<string, { join?: Join; negates: boolean }>([
  ['and', { join: 'and', negates: false }],
  ['or', { join: 'or', negates: false }],
  ['not', { negates: true }],
  ['and not', { join: 'and', negates: true }],
  ['or not', { join: 'or', negates: true }],
])

const QUANTIFIERS: readonly Quantifier[] = ['any', 'none', 'all']

const SHAPES =
  'Write a condition, ["field", "operator", value], a list of conditions and joiners such as "and", or an object such as {"field": value}.'

const invalid = (param: string, message: string) => new RequestError('invalid_filter', param, message)

/** Reads a request's `filters`, as JSON text or already parsed. */
export function readFiltersParam(sent: unknown, reading: FilterContext): Filter | undefined {
  const { list, param } = reading
  if (exceedsBytes(sent, list.limits.filters)) throw overLimit(param, 'bytes', list.limits.filters)
  return readFilters(typeof sent === 'string' ? parseJson(sent.trim(), param) : sent, reading, list.defaultJoin)
}

function parseJson(text: string, param: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw invalid(param, `"${param}" is not valid JSON: ${show(text)}. ${jsonAdvice(text, error)}`)
  }
}

/** Reads a condition or a group. An empty group is no filter. */
export function readFilters(sent: unknown, reading: FilterContext, implied: Join, depth = 0): Filter | undefined {
  const { list, param } = reading
  const node = listIfNumbered(sent)
  if (isRecord(node))
    return joinPresent(
      'and',
      conditionsIn(node, reading).map(([name, ...rest]) => readCondition(name as string, rest, reading)),
    )
  const opensWithNot =
    Array.isArray(node) && node[0] === 'not' && typeof node[1] === 'object' && !isShownField('not', 'filter', reading)
  if (Array.isArray(node) && (typeof node[0] !== 'string' || opensWithNot)) {
    if (depth >= list.limits.nesting) throw overLimit(param, 'levels of nesting', list.limits.nesting)
    return readGroup(node, reading, implied, depth + 1)
  }
  if (!Array.isArray(node) || node.length < 2 || node.length > (reading.fromProtocol ? 4 : 3)) {
    throw invalid(param, `"${param}" holds ${show(node)}, which is no filter. ${SHAPES}`)
  }
  const quantifier =
    node.length === 3 && typeof node[1] === 'string' && QUANTIFIERS.find((word) => word === normalize(node[1]))
  if (!quantifier || findAllowed(node[0], reading.within?.at(-1)?.list() ?? list))
    return readCondition(node[0], node.slice(1), reading)

  if (depth >= list.limits.nesting) throw overLimit(param, 'levels of nesting', list.limits.nesting)
  spend(reading, 0)
  const via = resolveRelation(node[0].trim(), 'filter', reading)
  const filter =
    readFilters(node[2], { ...reading, within: [...(reading.within ?? []), ...via] }, implied, depth + 1) ?? and([])
  return through(via.slice(0, -1), { kind: 'relation', relation: via.at(-1) as Relation, quantifier, filter })
}

function asJoiner(node: unknown) {
  const word = Array.isArray(node) && node.length === 1 ? node[0] : node
  return typeof word === 'string' ? JOINERS.get(normalize(word)) : undefined
}

/** NOT binds tightest, then AND, then OR: the group becomes an OR of runs of ANDs. */
function readGroup(
  nodes: readonly unknown[],
  reading: FilterContext,
  implied: Join,
  depth: number,
): Filter | undefined {
  const runs: (Filter | undefined)[][] = []
  let join: Join | undefined
  let negated = false
  for (const node of nodes) {
    const joiner = asJoiner(node)
    if (joiner?.join && (join || negated || (runs.length === 0 && nodes.length > 1))) {
      throw invalid(reading.param, `The joiner ${show(node)} in "${reading.param}" must follow a condition.`)
    }
    if (joiner) {
      join ??= joiner.join
      negated = negated !== joiner.negates
      continue
    }
    const filter = readFilters(node, reading, implied, depth)
    if (runs.length === 0 || (join ?? implied) === 'or') runs.push([])
    runs.at(-1)?.push(filter && negated ? not(filter) : filter)
    join = undefined
    negated = false
  }
  if (negated && runs.length === 0)
    throw invalid(reading.param, `["not"] in "${reading.param}" must stand before a condition.`)
  return joinPresent(
    'or',
    runs.map((run) => joinPresent('and', run)),
  )
}
