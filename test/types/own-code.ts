// Code that an app writes apart from its calls, and so must annotate itself.
import {
  type CacheOptions,
  type CacheStore,
  defineList,
  type ExportOptions,
  exportList,
  type FilterInput,
  fromArray,
  type ListOptions,
  type ListSettings,
  type MediaHeaders,
  type NamedFilter,
  type Page,
  type PageLinks,
  type PaginateOptions,
  type Params,
  type Protocol,
  type ProtocolDescription,
  type ProtocolRequest,
  paginate,
  type Refusal,
  type SqlFilterTools,
  type StreamOptions,
  streamItems,
} from 'pagewright'
import { z } from 'zod'

const store: CacheStore = new Map<string, unknown>()
const cache: CacheOptions = { ttl: 1000, store }
// @ts-expect-error A store must be able to set.
export const readOnly: CacheStore = { get: () => undefined }

const from: NamedFilter<'id', number> = { schema: z.number(), filter: (id): FilterInput => ['id', '>=', id] }
export const column = (tools: SqlFilterTools) => tools.column('id').toQuery()

const protocol: Protocol = {
  name: 'own',
  negotiate: (headers: MediaHeaders) => void headers.accept?.trim(),
  read: (params: Params, list: ListSettings): ProtocolRequest => ({ size: list.maxSize, search: params.all('q') }),
  write: (page: Page, _, links: () => PageLinks) => ({ rows: page.items, next: links().next }),
  refuse: (error): Refusal => ({ status: 422, body: error.message }),
  describe: (item): ProtocolDescription => ({ reply: item }),
}
// @ts-expect-error A refusal needs a status.
export const bare: Refusal = { body: '' }

const options: ListOptions = { fields: { id: 'integer' }, cache, protocol, namedFilters: { from } }
defineList(options)
// @ts-expect-error A list needs fields.
export const fieldless: ListOptions = { maxSize: 5 }

const list = defineList({ fields: { id: 'integer' } })
const rows = fromArray([{ id: 1 }])
const paging: PaginateOptions<{ id: number }, number> = { map: ({ id }) => id, maxSize: 5 }
export const ids: number[] = (await paginate(rows, '', { ...paging, list })).items

const streaming: StreamOptions<{ id: number }, number> = { map: ({ id }) => id }
export const each: AsyncIterable<number> = streamItems(rows, '', { ...streaming, list })
// @ts-expect-error A stream has no pages.
export const sized: StreamOptions = { maxSize: 5 }

const file: ExportOptions<{ id: number }> = { format: 'csv', delimiter: ';' }
exportList(rows, '', { ...file, list })
// @ts-expect-error There is no such format.
export const sheet: ExportOptions = { format: 'xlsx' }
