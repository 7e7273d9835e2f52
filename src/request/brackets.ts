// Reads `filters[total][gte]=5` and its like into a tree. A client's key can neither pollute a prototype nor allocate.
import { RequestError } from '../core/errors.js'
import { isRecord } from '../core/values.js'
import { show } from '../core/wording.js'

const DEEPEST = 40
const BRACKETS = /^(?:\[[^[\]]*\])+$/
const INDEX = /^(0|[1-9]\d{0,5})$/

type Branch = Map<string, Branch | unknown[]>

/** A name's brackets, such as `[total][gte]`, and the values sent under it. */
export type Leaf = readonly [brackets: string, values: readonly unknown[]]

/** Thrown for brackets that make no tree. Whoever reads the param may give it a more fitting code. */
export class Misshapen extends RequestError {
  constructor(param: string, brackets: string, problem: string) {
    super('invalid_value', param, `${show(param + brackets)} ${problem}`)
  }
}

export function toTree(param: string, leaves: readonly Leaf[]): unknown {
  const root: Branch = new Map()
  for (const [brackets, values] of leaves) {
    const refuse = (problem: string) => new Misshapen(param, brackets, problem)
    const path = brackets.slice(1, -1).split('][', DEEPEST + 1)
    if (path.length > DEEPEST)
      throw new RequestError('limit_exceeded', param, `"${param}" has brackets more than ${DEEPEST} deep.`)
    if (!BRACKETS.test(brackets)) throw refuse('has brackets that do not pair up.')
    if (path.slice(0, -1).includes(''))
      throw refuse('runs its lists together. Number each list, as in [0][1], or send JSON.')
    if (path.some((key) => /^\d+$/.test(key) && !INDEX.test(key)))
      throw refuse('has an index that is not from 0 to 999999.')

    let branch = root
    for (const key of path.slice(0, -1)) {
      const child = branch.get(key) ?? new Map()
      if (!(child instanceof Map)) throw refuse('goes into something that has a value of its own.')
      branch.set(key, child)
      branch = child
    }
    const last = path.at(-1) as string
    if (branch.has(last)) throw refuse('has both a value and further brackets.')
    branch.set(last, [...values])
  }
  return toValue(root, param)
}

function toValue(node: Branch | unknown[], param: string): unknown {
  if (Array.isArray(node)) return node.length > 1 ? node : node[0]
  const unnumbered = node.get('')
  if (unnumbered && node.size > 1) throw new Misshapen(param, '', 'mixes [] with other brackets. Use one kind.')
  return (
    unnumbered ?? listIfNumbered(Object.fromEntries(Array.from(node, ([key, child]) => [key, toValue(child, param)])))
  )
}

/** An object whose keys are all indexes, as the list that it stands for. Some parsers make those of long lists. */
export function listIfNumbered(value: unknown): unknown {
  const keys = isRecord(value) ? Object.keys(value) : []
  // JavaScript keeps such keys in rising order.
  return keys.length > 0 && keys.every((key) => INDEX.test(key)) ? Object.values(value as object) : value
}
