import type { List } from '../core/list.js'
import type { QueryParams } from './query-types.js'

const LISTS = ['sort', 'fields', 'includes']
const QUANTIFIER = /^\s*(any|none|all)\s*$/i

/**
 * Writes a query string, with no `?`. Give it a list's type, and a wrong field or value does not compile.
 * @example buildQuery<typeof tracks>({ size: 50, sort: ['-price', 'id'], filters: ['name', 'like', 'love'] })
 */
export function buildQuery<L extends List = List>(params: NoInfer<QueryParams<L>>): string {
  const query = new URLSearchParams()
  for (const [name, value] of Object.entries(params) as [string, unknown][]) {
    if (value === undefined || value === null) continue
    const values = [value].flat()
    if (name === 'filters') {
      if (values.length > 0) query.set(name, JSON.stringify(spellOut(value)))
    } else if (LISTS.includes(name)) {
      if (values.length > 0) query.set(name, values.join())
    } else {
      if (values.length === 0)
        throw new TypeError(`"${name}" is an empty list, which a server would read as no filter at all.`)
      // A server splits a lone value at its commas, unless it comes as an array.
      const isLoneMember = Array.isArray(value) && values.length === 1 && String(values[0]).includes(',')
      for (const one of values) query.append(isLoneMember ? `${name}[]` : name, String(toJson(one, name)))
    }
  }
  return String(query)
}

const isPlainObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date)

const wordOf = (node: unknown) =>
  Array.isArray(node) && node.length === 1 && typeof node[0] === 'string' ? node[0].trim().toLowerCase() : undefined

/** Puts `["and"]` between neighbours, so that the server's `defaultJoin` cannot change the meaning. */
function spellOut(node: unknown): unknown {
  if (isPlainObject(node)) return toJson(node, 'filters')
  if (!Array.isArray(node))
    throw new TypeError(`A filter is an array, such as ['age', '>', 20], or an object, not ${String(node)}.`)
  if (typeof node[0] === 'string') {
    const [name, operator, nested] = node
    if (node.length === 3 && QUANTIFIER.test(operator)) return [name, operator, spellOut(nested)]
    return node.map((part) => toJson(part, name))
  }
  return node.flatMap((member, i) => {
    const needsJoiner = i > 0 && wordOf(node[i - 1]) === undefined && [undefined, 'not'].includes(wordOf(member))
    return needsJoiner ? [['and'], spellOut(member)] : [spellOut(member)]
  })
}

// JSON would write each of the refused values as null, which is another test.
function toJson(value: unknown, name: string): unknown {
  if (Array.isArray(value)) return value.map((member) => toJson(member, name))
  if (isPlainObject(value)) {
    const given = Object.entries(value).filter(([, member]) => member !== undefined)
    return Object.fromEntries(given.map(([key, member]) => [key, toJson(member, key)]))
  }
  const number = value instanceof Date || typeof value === 'number' ? Number(value) : 0
  if (value === undefined || !Number.isFinite(number)) throw new TypeError(`"${name}" cannot be ${String(value)}.`)
  if (value instanceof Date) return value.toISOString()
  return typeof value === 'bigint' ? String(value) : value
}
