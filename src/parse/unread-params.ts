// What a request sent that nothing reads: brackets on our own params, and on a strict list, any other param.
import { RequestError, type RequestErrorCode } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { ProtocolRequest } from '../core/protocol.js'
import type { ParamName, Params } from '../core/query.js'
import { treeOf } from '../request/param-values.js'
import { rootOf } from '../request/params.js'
import { isRecord, toArray } from '../util/values.js'
import { choices, show } from '../util/wording.js'
import { fieldParamNames, isFieldParam } from './field-params.js'

/** What the list's protocol asks for, and the params that are left to the standard readers. */
export interface ProtocolReading {
  readonly fromProtocol: ProtocolRequest
  /** The params that the protocol looked at, without their brackets. */
  readonly taken: ReadonlySet<string>
  /** Params whose trees leave out what the list or the protocol reads by other means. */
  readonly rest: Params
}

const NONE: ReadonlySet<string> = new Set()

export function readProtocol(params: Params, list: ListSettings, isExport: boolean): ProtocolReading {
  const rest = params.without(list.paramNames)
  if (!list.protocol.read) return { fromProtocol: {}, taken: NONE, rest }
  const taken = new Set<string>()
  const bracketsTaken = new Set<string>()
  const noting =
    <T>(read: (name: string) => T, readsBrackets = false) =>
    (name: string) => {
      taken.add(rootOf(name))
      if (readsBrackets || name.includes('[')) bracketsTaken.add(rootOf(name))
      return read(name)
    }
  const { all, sent, nested, tree } = params
  const watched = {
    ...params,
    all: noting(all),
    sent: noting(sent),
    nested: noting(nested, true),
    tree: noting(tree, true),
  }
  const fromProtocol = list.protocol.read(watched, list, isExport)
  return {
    fromProtocol,
    taken,
    rest: { ...rest, tree: (name) => (bracketsTaken.has(name) ? undefined : rest.tree(name)) },
  }
}

const CODES: Partial<Record<ParamName, RequestErrorCode>> = {
  size: 'invalid_size',
  order: 'invalid_sort',
  fields: 'unknown_field',
  includes: 'unknown_field',
  facets: 'unknown_field',
  summary: 'unknown_field',
  after: 'invalid_cursor',
  before: 'invalid_cursor',
}

export function refuseUnread({ taken, rest }: ProtocolReading, list: ListSettings): void {
  const { page, sort, filters } = list.params
  for (const name of rest.names()) {
    if (!list.paramNames.has(name)) {
      if (list.strict && !taken.has(name)) checkKnown(name, taken, list)
    } else if (![page, sort, filters].some((names) => names.includes(name))) {
      refuseBrackets(name, rest, list)
    }
  }
}

function refuseBrackets(name: string, params: Params, list: ListSettings): void {
  const [standard] = Object.entries(list.params).find(([, names]) => names.includes(name)) ?? []
  const code = name === list.protocol.offsetParam ? 'invalid_page' : (CODES[standard as ParamName] ?? 'invalid_value')
  const tree = treeOf(params, name, code)
  if (tree === undefined || (Array.isArray(tree) && !tree.some((member) => isRecord(member) || Array.isArray(member))))
    return
  throw new RequestError(
    code,
    name,
    `"${name}" takes no names in brackets, but came as ${show(tree)}. Send ${name}=… instead.`,
  )
}

function checkKnown(name: string, taken: ReadonlySet<string>, list: ListSettings): void {
  const theirs = [...toArray(list.protocol.ignoredParams), ...(Array.isArray(list.strict) ? list.strict : [])]
  if (theirs.some((one) => rootOf(one) === name) || isFieldParam(name, list)) return
  const known = new Set([...list.paramNames, ...taken, ...fieldParamNames(list), ...theirs])
  throw new RequestError(
    'unknown_param',
    name.slice(0, 100),
    `There is no param ${show(name)}. ${choices(name, [...known])}`,
  )
}
