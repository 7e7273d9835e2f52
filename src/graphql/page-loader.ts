import DataLoader from 'dataloader'
import { Call, type CallOptions, type PaginateOptions } from '../call/call.js'
import { ConfigError, RequestError } from '../core/errors.js'
import { type Field, isDerived } from '../core/field.js'
import type { Item, RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import type { Connection } from '../core/page.js'
import type { Query } from '../core/relation.js'
import type { JoinKey } from '../core/source.js'
import { codecs } from '../fields/index.js'
import { uuidBytes } from '../fields/scalars.js'
import { type ConnectionArgs, type RelayQuery, readRelay } from '../parse/relay.js'
import { distinctJoinKeys, toJoinKey } from '../rows/join-keys.js'
import type { RowIn } from '../sources/index.js'
import { perParent } from '../strategies/per-parent.js'
import { relayPage } from '../strategies/relay.js'
import { show } from '../util/wording.js'
import { toConnection } from './connection.js'

/** Gives each parent a connection of its own rows. */
export interface PageLoader<Node> {
  /** `parent` is the value that its rows hold in the loader's `parentKey`. */
  load(parent: string | number | bigint | Uint8Array | null, args?: ConnectionArgs): Promise<Connection<Node>>
}

/**
 * A loader for one GraphQL request. Loads with equal arguments share one statement, and one more if the list counts.
 * @param options.parentKey The field or result column that holds each row's parent.
 * @example
 * const tracksOf = createPageLoader(db('track'), { list: tracks, parentKey: 'album_id' })
 * await tracksOf.load(album.id, { first: 5, sort: 'name' })
 */
export function createPageLoader<Q extends Query, L extends List, Node = Item<L, RowIn<Q>>>(
  query: Q,
  options: Omit<PaginateOptions<RowOf<L, RowIn<Q>>, Node>, 'keep'> & { list: L; parentKey: string },
): PageLoader<NoInfer<Node>> {
  const { parentKey, ...rest }: CallOptions & { parentKey?: unknown } = options ?? {}
  if (typeof parentKey !== 'string')
    throw new ConfigError("createPageLoader needs the column that holds each row's parent: { parentKey: 'album_id' }.")
  if (rest.keep)
    throw new ConfigError('createPageLoader cannot take `keep`, which reads each parent apart. Use connection().')
  const { list: given } = new Call(query, rest.list, rest, undefined)
  // One statement counts for all parents, and it is exact.
  const list = given.count === 'none' ? given : { ...given, count: 'exact' as const }
  const field =
    list.fields.get(parentKey) ?? [...list.fields.values()].find((one) => one.column === parentKey && !isDerived(one))

  if (field && (isDerived(field) || ['datetime', 'time', 'boolean', 'json', 'array'].includes(field.type))) {
    throw new ConfigError(
      `parentKey: a ${isDerived(field) ? `field ${field.path ? 'within JSON' : 'over a relation'}` : field.type} cannot stand for a parent. Select it as a number or as text, and name that.`,
    )
  }

  /** Only the database knows what an undeclared column can hold, so if it rejects a parent, each is tried alone. */
  function loadApart(parents: readonly (JoinKey | null)[], relay: RelayQuery): Promise<(Connection<Node> | Error)[]> {
    return loadAll(parents, relay).catch(async (error) => {
      if (field || !/^22(P02|003|007)/.test(error?.cause?.code)) throw error
      if (parents.length === 1)
        return [new RequestError('invalid_value', 'parent', `The parent cannot be ${show(parents[0])}.`)]
      return (await Promise.all(parents.map((parent) => loadApart([parent], relay)))).flat()
    })
  }

  async function loadAll(parents: readonly (JoinKey | null)[], relay: RelayQuery): Promise<Connection<Node>[]> {
    const call = new Call(query, list, rest, undefined)
    const table = await call.open()
    const tableOf = perParent(
      table,
      { column: field?.column ?? String(parentKey), values: distinctJoinKeys(parents) },
      list,
    )
    const pages = await Promise.all(parents.map((parent) => relayPage(tableOf(parent), relay, call.needs(relay))))
    const nodes = (await call.items(
      table,
      pages.flatMap(({ edges }) => edges.map((edge) => edge.row)),
      relay,
    )) as Node[]
    call.report({ iterations: 1, examined: nodes.length })
    let at = 0
    return pages.map((page) => {
      at += page.edges.length
      return toConnection(page, nodes.slice(at - page.edges.length, at))
    })
  }

  const loaders = new Map<string, DataLoader<{ joinKey: JoinKey | null }, Connection<Node>>>()
  return {
    async load(parent, args) {
      const relay = readRelay(args ?? {}, list, rest.context)
      const identity = identify(relay)
      const loader =
        loaders.get(identity) ??
        new DataLoader(
          (keys) =>
            loadApart(
              keys.map(({ joinKey }) => joinKey),
              relay,
            ),
          { cache: false },
        )
      loaders.set(identity, loader)
      return loader.load({ joinKey: readParent(parent, field) })
    },
  }
}

/** A batching key, which is equal for arguments that ask for one page, however they are spelt. */
function identify({ first, last, after, before, sort, filterIdentity, params }: RelayQuery): string {
  const order = sort.map((key) => [key.name, key.descending])
  return JSON.stringify([first, last, after, before, order, filterIdentity(), params.all('includes')])
}

// A parent of the wrong type would fail the statement that others share.
function readParent(parent: unknown, field: Field | undefined): JoinKey | null {
  if (parent === undefined)
    throw new ConfigError("load() was given no parent. Pass the value that its rows' `parentKey` holds.")
  if (parent === null || parent instanceof Uint8Array) return parent
  const value =
    typeof parent === 'object' && !field ? undefined : field ? codecs[field.type].read(parent, field) : parent
  if (value !== undefined) return field?.storedAs === 'binary' ? uuidBytes(String(value)) : toJoinKey(value)
  throw new RequestError(
    'invalid_value',
    'parent',
    `The parent must be ${field ? codecs[field.type].expected : 'a string or a number'}, not ${show(parent)}.`,
  )
}
