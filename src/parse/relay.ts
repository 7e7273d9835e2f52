import { RequestError } from '../core/errors.js'
import type { FilterInput } from '../core/filter.js'
import type { List } from '../core/list.js'
import type { ListQuery } from '../core/query.js'
import { readCursor } from '../cursors/content.js'
import { givenAs, type ParamValues } from '../request/param-values.js'
import { createParams } from '../request/params.js'
import { show } from '../util/wording.js'
import { readQuery } from './list-query.js'
import { readSize, readWhole } from './page.js'

/** A connection field's arguments. The list's named filters may stand beside them; any others are ignored. */
export interface ConnectionArgs {
  first?: number | null
  after?: string | null
  last?: number | null
  before?: string | null
  /** As in a request: `'-name,id'`, or a list of keys. */
  sort?: string | readonly string[] | null
  /** As in a request: JSON text, or what it stands for. */
  filters?: string | FilterInput | null
  search?: string | null
  /** As in a request: `'album.artist'`, or a list of paths. */
  includes?: string | readonly string[] | null
}

/** A connection's arguments, checked. It has `first`, `last` or both. */
export interface RelayQuery extends ListQuery {
  readonly first?: number
  readonly last?: number
}

const SHARED = ['sort', 'filters', 'search', 'includes'] as const
const RELAY = new Set<string>([...SHARED, 'first', 'last', 'after', 'before'])

/** The arguments that a connection reads. A field's other arguments are its own, even if one is called `size`. */
const relayEntries = (args: object, list: List): [string, unknown][] =>
  Object.entries(args).filter(([name]) => RELAY.has(name) || list.namedFilters.has(name))

export function readRelay(args: object, list: List, context: unknown): RelayQuery {
  const params = createParams(relayEntries(args, list))
  const names = Object.keys(list.params).map((name) => [
    name,
    SHARED.some((shared) => shared === name) && !list.namedFilters.has(name) ? [name] : [],
  ])
  const plain = {
    ...list,
    strict: false,
    fieldParams: false,
    params: Object.fromEntries(names),
    protocol: { name: 'relay', write: () => undefined },
  }
  const query = readQuery(params, plain, context)

  const [after, before] = ['after', 'before'].map((name) =>
    readCursor(givenAs(params, name), list, query.filterIdentity),
  )
  const [first, last] = ['first', 'last'].map((name) => readCount(givenAs(params, name), list))
  const usual = first === undefined && last === undefined && { [before && !after ? 'last' : 'first']: list.defaultSize }
  return { ...query, list, after, before, first, last, ...usual }
}

function readCount(given: ParamValues, list: List): number | undefined {
  const count = readWhole(given, 'invalid_size')
  if (count === undefined || count === 0) return count
  if (count > 0) return readSize(given, list)
  throw new RequestError('invalid_size', given.param, `"${given.param}" is ${show(count)}, but it cannot be negative.`)
}
