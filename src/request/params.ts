import { RequestError } from '../core/errors.js'
import type { Params } from '../core/query.js'
import { isBlank, isRecord } from '../util/values.js'
import { show } from '../util/wording.js'
import { type Leaf, toTree } from './brackets.js'
import { type Entries, Undecodable } from './form.js'
import { exceedsContainers, MOST_PARTS, tooManyParts } from './parts.js'
import { sparse } from './records.js'

type Table = Map<string, unknown[]>

interface Tables {
  /** Values by the full name that they came under. */
  readonly exact: Table
  /** Each param's values, with those of `name[]` and `name[0]` under `name` too. */
  readonly merged: Table
  /** The names with brackets, by what stands before those. */
  readonly bracketed: Map<string, string[]>
}

const LIST_ITEM = /^([^[\]]+)\[\d*\]$/
const DEEPEST = 100

/** Params from a URL and a body. A param is looked at only when it is read, so unknown ones cannot fail. */
export function createParams(urlEntries: Entries, bodyEntries: Entries = []): Params {
  return paramsOf(tabulate(urlEntries), tabulate(bodyEntries))
}

function paramsOf(fromUrl: Tables, fromBody: Tables, withheld?: ReadonlySet<string>): Params {
  const [url, body] = [fromUrl.merged, fromBody.merged]

  function sent(name: string, table: 'merged' | 'exact' = 'merged'): unknown[] {
    if (!url.has(name) && !body.has(name)) return []
    const [inUrl, inBody] = [present(fromUrl[table], name), present(fromBody[table], name)]
    if (inBody.length === 0) return inUrl
    if (inUrl.length === 0 || agree(inUrl, inBody)) return inBody
    const [first, second] = [inUrl, inBody].map((values) => show(values.length > 1 ? values : values[0]))
    throw new RequestError(
      'invalid_body',
      name,
      `"${name}" is ${first} in the URL but ${second} in the body. Send it once.`,
    )
  }

  /** The full names that put brackets after `root`, each once. */
  function bracketedAs(root: string): readonly string[] {
    const [inUrl, inBody] = [fromUrl.bracketed.get(root), fromBody.bracketed.get(root)]
    return inUrl && inBody ? [...new Set([...inUrl, ...inBody])] : (inUrl ?? inBody ?? [])
  }

  function nested(name: string): unknown {
    const [whole] = sent(name)
    if (typeof whole === 'object') return whole
    let tree: Record<string, unknown> | undefined
    let branches = 0
    for (const key of bracketedAs(rootOf(name))) {
      if (!key.startsWith(`${name}[`) || !key.endsWith(']')) continue
      const path = key.slice(name.length + 1, -1).split('][', DEEPEST + 1)
      if (path.length > DEEPEST) {
        throw new RequestError('limit_exceeded', name, `"${name}" has brackets more than ${DEEPEST} deep.`)
      }
      tree ??= newBranch()
      if (path.at(-1) === '')
        branches += graft(tree, path.slice(0, -1), body.get(key)?.map(decoded(key)) ?? url.get(key)?.map(decoded(key)))
      else branches += graft(tree, path, sent(key)[0] ?? '')
      if (branches > MOST_PARTS) throw tooManyParts(name, 'lists and objects', MOST_PARTS)
    }
    return tree ?? whole
  }

  function all(name: string): unknown[] {
    const values = sent(name)
    return values.some(Array.isArray) ? values.flat().filter((value) => !isBlank(value)) : values
  }

  function tree(name: string): unknown {
    const leaves = bracketedAs(name)
      .filter((key) => !withheld?.has(key))
      .map((key): Leaf => {
        // This refuses a URL and a body that disagree. Blanks are kept, so that a list's members keep their indexes.
        if (fromUrl.exact.has(key) && fromBody.exact.has(key)) sent(key, 'exact')
        return [key.slice(name.length), (fromBody.exact.get(key) ?? fromUrl.exact.get(key) ?? []).map(decoded(key))]
      })
    return leaves.length > 0 ? toTree(name, leaves) : undefined
  }

  return {
    sent: (name) => sent(name),
    bare: (name) => sent(name, 'exact'),
    nested,
    all,
    tree,
    names: () => [
      ...new Set([...fromUrl.exact.keys(), ...fromBody.exact.keys()].filter((key) => !withheld?.has(key)).map(rootOf)),
    ],
    without: (names) => paramsOf(fromUrl, fromBody, names),
  }
}

/** A param's name without its brackets. */
export const rootOf = (name: string): string => name.slice(0, name.indexOf('[') > 0 ? name.indexOf('[') : undefined)

function tabulate(entries: Entries): Tables {
  const tables: Tables = { exact: new Map(), merged: new Map(), bracketed: new Map() }
  const add = <T>(table: Map<string, T[]>, name: string, value: T) =>
    table.get(name)?.push(value) ?? table.set(name, [value])
  for (const [spelling, value] of entries) {
    const name = spelling.trim()
    const root = rootOf(name)
    if (root !== name && !tables.exact.has(name)) add(tables.bracketed, root, name)
    add(tables.exact, name, value)
    add(tables.merged, name, value)
    if (root !== name && LIST_ITEM.test(name)) add(tables.merged, root, value)
  }
  return tables
}

const decoded = (name: string) => (value: unknown) => {
  if (!(value instanceof Undecodable)) return value
  const message = `${show(name)} is ${show(value.sent)}, whose %-escapes are not UTF-8. Encode it as UTF-8, and a literal % as %25.`
  throw new RequestError('invalid_value', name, message)
}

const present = (table: Table, name: string) =>
  table
    .get(name)
    ?.filter((value) => !isBlank(value))
    .map(decoded(name)) ?? []

/** Whether text from a URL says what a body says, perhaps in JSON's own types. */
function agree(inUrl: unknown[], inBody: unknown[]): boolean {
  try {
    const plain = inBody.flat().every((value) => typeof value !== 'object')
    if (plain && inUrl.join() === inBody.join()) return true
    if (inBody.some((value) => typeof value === 'string' && exceedsContainers(value, MOST_PARTS))) return false
    const json = (values: unknown[]) => JSON.stringify(values.map((v) => (typeof v === 'string' ? JSON.parse(v) : v)))
    return json(inUrl) === json(inBody)
  } catch {
    return false
  }
}

// Objects without a prototype, never arrays: a client's key can neither pollute nor allocate.
const newBranch = () => sparse(Object.create(null))

/** Puts a value at a path, and returns the number of branches that it had to add. */
function graft(tree: Record<string, unknown>, path: string[], value: unknown): number {
  let node = tree
  let added = 0
  for (const step of path.slice(0, -1)) {
    const child = node[step]
    if (!isRecord(child) || Object.getPrototypeOf(child) !== null) {
      node[step] = newBranch()
      added++
    }
    node = node[step] as Record<string, unknown>
  }
  node[path.at(-1) ?? ''] = value
  return added
}
