import type { Field } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import type { ProtocolRequest } from '../core/protocol.js'
import type { ListQuery, Params } from '../core/query.js'
import type { Include, Relation } from '../core/relation.js'
import { given } from '../request/param-values.js'
import { type ParamContext, splitNames } from './param-context.js'
import { follow, resolveField, resolveRelation, stepsOf } from './whitelist.js'

interface Node {
  /** Whether it was named as an include, rather than only passed on the way to a field. */
  named: boolean
  readonly fields: Set<Field>
  readonly children: Map<Relation, Node>
}

const newNode = (): Node => ({ named: false, fields: new Set(), children: new Map() })

function enter(root: Node, via: readonly Relation[], named: boolean): Node {
  return via.reduce((node, relation) => {
    const child = node.children.get(relation) ?? newNode()
    node.children.set(relation, child)
    child.named ||= named
    return child
  }, root)
}

const toIncludes = ({ children }: Node): Include[] =>
  Array.from(children, ([relation, node]) => ({
    relation,
    fields: node.named && node.fields.size === 0 ? undefined : [...node.fields],
    includes: toIncludes(node),
  }))

/** What items hold: `fields` and `includes`. A dotted field implies its include. */
export function readShape(
  params: Params,
  list: ListSettings,
  fromProtocol: ProtocolRequest,
): Pick<ListQuery, 'fields' | 'fieldNames' | 'includes'> {
  const root = newNode()
  const includes = given(params, list, 'includes')
  const requested = splitNames(includes.values, includes.param)
  const reading = { list, param: includes.param }
  const include = (path: string, reading: ParamContext) => {
    const isUnknown = () => follow(stepsOf(path), 'select', reading, true).length < stepsOf(path).length
    if (list.unknownIncludes === 'reject' || !isUnknown()) enter(root, resolveRelation(path, 'select', reading), true)
  }
  // `none` only does without the default includes, unless a relation has that name.
  const isNone = (path: string) => path === 'none' && !list.relations.get(path)?.allows.select
  for (const path of requested) if (!isNone(path)) include(path, reading)
  if (fromProtocol.includes)
    for (const path of fromProtocol.includes.paths) include(path, { list, param: fromProtocol.includes.param })
  else if (requested.length === 0 && !fromProtocol.fields)
    for (const path of list.defaultIncludes) include(path, { ...reading, trusted: true })
  for (const path of fromProtocol.reads ?? []) enter(root, follow(stepsOf(path), 'select', reading), true)

  const { param, values } = given(params, list, 'fields')
  const names = fromProtocol.fields ?? splitNames(values, param)
  const selecting = { list, param, trusted: fromProtocol.fields !== undefined }
  for (const name of names) {
    const whole = follow(stepsOf(name), 'select', selecting)
    if (whole.length === stepsOf(name).length) {
      enter(root, whole, false).named = true
    } else {
      const { via, field } = resolveField(name, 'select', selecting)
      enter(root, via, false).fields.add(field)
    }
  }
  return {
    fields: names.length > 0 ? [...root.fields] : undefined,
    fieldNames: names.length > 0 ? names : undefined,
    includes: toIncludes(root),
  }
}
