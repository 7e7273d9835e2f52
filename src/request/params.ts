import { RequestError } from '../core/errors.js'
import type { Params } from '../core/query.js'
import { isBlank, isRecord } from '../core/values.js'
import { show } from '../core/wording.js'
import { type Entries, Undecodable } from './form.js'

type Table = Map<string, unknown[]>

const LIST_ITEM = /^([^[\]]+)\[\d*\]$/
const DEEPEST = 100

/** Params from a URL and a body. A param is looked at only when it is read, so unknown ones cannot fail. */
export function createParams(urlEntries: Entries, bodyEntries: Entries = []): Params {
  const url = tabulate(urlEntries)
  const body = tabulate(bodyEntries)

  function sent(name: string): unknown[] {
    if (!url.has(name) && !body.has(name)) return []
    const [inUrl, inBody] = [present(url, name), present(body, name)]
    if (inBody.length === 0) return inUrl
    if (inUrl.length === 0 || agree(inUrl, inBody)) return inBody
    const [first, second] = [inUrl, inBody].map((values) => show(values.length > 1 ? values : values[0]))
    throw new RequestError(
      'invalid_body',
      name,
      `"${name}" is ${first} in the URL but ${second} in the body. Send it once.`,
    )
  }

  function nested(name: string): unknown {
    const [whole] = sent(name)
    if (typeof whole === 'object') return whole
    let tree: Record<string, unknown> | undefined
    for (const key of body.size > 0 ? new Set([...url.keys(), ...body.keys()]) : url.keys()) {
      if (!key.startsWith(`${name}[`) || !key.endsWith(']')) continue
      const path = key.slice(name.length + 1, -1).split('][', DEEPEST + 1)
      if (path.length > DEEPEST) {
        throw new RequestError('limit_exceeded', name, `"${name}" has brackets more than ${DEEPEST} deep.`)
      }
      tree ??= Object.create(null) as Record<string, unknown>
      if (path.at(-1) === '')
        graft(tree, path.slice(0, -1), body.get(key)?.map(decoded(key)) ?? url.get(key)?.map(decoded(key)))
      else graft(tree, path, sent(key)[0] ?? '')
    }
    return tree ?? whole
  }

  function all(name: string): unknown[] {
    const values = sent(name)
    return values.some(Array.isArray) ? values.flat().filter((value) => !isBlank(value)) : values
  }

  return { sent, nested, all }
}

function tabulate(entries: Entries): Table {
  const table: Table = new Map()
  const add = (name: string, value: unknown) => table.get(name)?.push(value) ?? table.set(name, [value])
  for (const [spelling, value] of entries) {
    const name = spelling.trim()
    add(name, value)
    const list = name.endsWith(']') && LIST_ITEM.exec(name)?.[1]
    if (list) add(list, value)
  }
  return table
}

const decoded = (name: string) => (value: unknown) => {
  if (!(value instanceof Undecodable)) return value
  const message = `${show(name)} is ${show(value.sent)}, whose %-escapes are not UTF-8. Encode it as UTF-8, and a literal % as %25.`
  throw new RequestError('invalid_value', name, message)
}

const present = (table: Table, name: string) =>
  (table.get(name) ?? []).filter((value) => !isBlank(value)).map(decoded(name))

/** Whether text from a URL says what a body says, perhaps in JSON's own types. */
function agree(inUrl: unknown[], inBody: unknown[]): boolean {
  try {
    const plain = inBody.flat().every((value) => typeof value !== 'object')
    if (plain && inUrl.join() === inBody.join()) return true
    const json = (values: unknown[]) => JSON.stringify(values.map((v) => (typeof v === 'string' ? JSON.parse(v) : v)))
    return json(inUrl) === json(inBody)
  } catch {
    return false
  }
}

// Objects without a prototype, never arrays: a client's key can neither pollute nor allocate.
function graft(tree: Record<string, unknown>, path: string[], value: unknown): void {
  let node = tree
  for (const step of path.slice(0, -1)) {
    const child = node[step]
    if (!isRecord(child) || Object.getPrototypeOf(child) !== null) node[step] = Object.create(null)
    node = node[step] as Record<string, unknown>
  }
  node[path.at(-1) ?? ''] = value
}
