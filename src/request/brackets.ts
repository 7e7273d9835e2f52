// Reads `filters[total][gte]=5` and its like into a tree. A client's key can neither pollute a prototype nor allocate.
import { RequestError } from '../core/errors.js'
import { isRecord } from '../util/values.js'
import { show } from '../util/wording.js'
import { MOST_PARTS, tooManyParts } from './parts.js'
import { recordOf } from './records.js'

const DEEPEST = 40
const BRACKETS = /^(?:\[[^[\]]*\])+$/
const INDEX = /^(0|[1-9]\d{0,5})$/
const BAD_INDEX = /\[(0\d+|\d{7,})\]/

type Branch = Map<string, Branch | unknown[]>

/** A name's brackets, such as `[total][gte]`, and the values sent under it. */
export type Leaf = readonly [brackets: string, values: unknown[]]

/** Thrown for brackets that make no tree. Whoever reads the param may give it a more fitting code. */
export class Misshapen extends RequestError {
  constructor(param: string, brackets: string, problem: string) {
    super('invalid_value', param, `${show(param + brackets)} ${problem}`)
  }
}

export function toTree(param: string, leaves: readonly Leaf[]): unknown {
  const root: Branch = new Map()
  let branches = 0
  for (const [brackets, values] of leaves) {
    const path = brackets.slice(1, -1).split('][', DEEPEST + 1)
    if (path.length > DEEPEST)
      throw new RequestError('limit_exceeded', param, `"${param}" has brackets more than ${DEEPEST} deep.`)
    if (!BRACKETS.test(brackets)) throw new Misshapen(param, brackets, 'has brackets that do not pair up.')
    const last = path.pop() as string
    if (path.includes(''))
      throw new Misshapen(param, brackets, 'runs its lists together. Number each list, as in [0][1], or send JSON.')
    if (BAD_INDEX.test(brackets)) throw new Misshapen(param, brackets, 'has an index that is not from 0 to 999999.')

    let branch = root
    for (const key of path) {
      if (!branch.has(key)) {
        if (++branches > MOST_PARTS) throw tooManyParts(param, 'lists and objects', MOST_PARTS)
        branch.set(key, new Map())
      }
      const child = branch.get(key)
      if (!(child instanceof Map))
        throw new Misshapen(param, brackets, 'goes into something that has a value of its own.')
      branch = child
    }
    if (branch.has(last)) throw new Misshapen(param, brackets, 'has both a value and further brackets.')
    branch.set(last, values)
  }
  return toValue(root, param)
}

function toValue(node: Branch | unknown[], param: string): unknown {
  if (Array.isArray(node)) return node.length > 1 ? node : node[0]
  const unnumbered = node.get('')
  if (unnumbered && node.size > 1) throw new Misshapen(param, '', 'mixes [] with other brackets. Use one kind.')
  if (unnumbered) return unnumbered
  const keys = [...node.keys()]
  const valueAt = (key: string) => toValue(node.get(key) as Branch | unknown[], param)
  if (keys.every((key) => INDEX.test(key))) return keys.sort((a, b) => Number(a) - Number(b)).map(valueAt)
  return recordOf(keys.map((key) => [key, valueAt(key)]))
}

/** An object whose keys are all indexes, as the list that it stands for. Some parsers make those of long lists. */
export function listIfNumbered(value: unknown): unknown {
  const keys = isRecord(value) ? Object.keys(value) : []
  // JavaScript keeps such keys in rising order.
  return keys.length > 0 && keys.every((key) => INDEX.test(key)) ? Object.values(value as object) : value
}
