import type { RequestError } from '../core/errors.js'
import type { List } from '../core/list.js'
import type { Page } from '../core/page.js'
import type { Refusal } from '../core/protocol.js'
import type { ListQuery, Params } from '../core/query.js'
import { readQuery } from '../parse/list-query.js'
import { type Incoming, mediaHeadersOf, messageOf, readParams, toIncoming, urlParams } from '../request/incoming.js'
import { linkHeader } from '../response/links.js'
import { problem } from '../response/problem.js'
import type { Signal } from '../util/stopping.js'
import { isRecord } from '../util/values.js'

/** The headers of a reply. */
interface ReplyHeaders {
  get(name: string): unknown
  set(name: string, value: string): void
}

// A WeakMap would leave the request untouched, but one entry for each costs the garbage collector dearly.
const MOUNT = Symbol('pagewright')

const EXPOSED = 'access-control-expose-headers'

type Mounted = { [MOUNT]?: Mount }

/** Where a mount is kept: on Node's message, or else on Hono's `c.req` and on the Fetch request that it wraps. */
function holdersOf(request: unknown): Mounted[] {
  const message = messageOf(request)
  if (message || !isRecord(request)) return message ? [message as Mounted] : []
  const wrapper = isRecord(request.req) ? request.req : request
  return [wrapper, wrapper.raw].filter(isRecord)
}

/** A list mounted on one request by an adapter, for `paginate` to find. */
export class Mount {
  readonly list: List
  private readonly request: object
  private readonly incoming: Incoming
  private readonly headers: ReplyHeaders
  readonly signal: Signal
  /** Whether the handler has begun an export, whose refusal a browser must not take for the file. */
  exporting = false
  private params?: Params
  private checked?: ListQuery
  /** The links that the app had set before the first page. */
  private theirLinks?: unknown[]

  constructor(list: List, request: object, signal: Signal, headers: ReplyHeaders) {
    this.signal = signal
    this.list = list
    this.request = request
    this.incoming = toIncoming(request)
    this.headers = headers
    for (const holder of holdersOf(request)) holder[MOUNT] = this
  }

  static of(request: unknown): Mount | undefined {
    return holdersOf(request)[0]?.[MOUNT]
  }

  /** Checks the request, once. */
  async query(): Promise<ListQuery> {
    if (!this.checked) this.list.protocol.negotiate?.(mediaHeadersOf(this.request))
    this.params ??= await readParams(this.incoming, this.list.limits)
    this.checked ??= readQuery(this.params, this.list, this.request)
    return this.checked
  }

  announce(page: Page, query: ListQuery): void {
    this.theirLinks ??= [this.headers.get('link') ?? []].flat()
    const link = linkHeader(page, query, this.incoming)
    if (link) this.headers.set('link', [...this.theirLinks, link].join(', '))
    if (page.exact) this.headers.set('x-total-count', String(page.total))
    const { protocol } = query.list
    if (protocol.contentType) this.headers.set('content-type', protocol.contentType)
    for (const [name, value] of Object.entries(protocol.headers?.(page, query) ?? {}))
      this.headers.set(name, name.toLowerCase() === EXPOSED ? this.alsoExposing(value) : value)
  }

  private alsoExposing(ours: string): string {
    const names = [this.headers.get(EXPOSED) ?? [], ours]
      .flat()
      .join()
      .split(',')
      .map((name) => name.trim())
    return [...new Map(names.filter(Boolean).map((name) => [name.toLowerCase(), name])).values()].join(', ')
  }

  refusal(error: RequestError): Required<Refusal> {
    // The rest of this body may never come, so the connection cannot serve another request.
    if (error.code === 'invalid_body' && messageOf(this.request)?.complete === false)
      this.headers.set('connection', 'close')
    this.headers.set('x-content-type-options', 'nosniff')
    const own = this.list.protocol.refuse?.(error, this.params ?? urlParams(this.incoming))
    const refusal = own && !(this.exporting && own.status < 400) ? own : problem(error)
    const type = refusal.contentType ?? this.list.protocol.contentType ?? 'application/json'
    return { ...refusal, contentType: type === this.list.protocol.contentType ? type : `${type}; charset=utf-8` }
  }
}

/** Whether a `Content-Type` is the protocol's own with the charset that frameworks add, which JSON:API forbids. */
export const gainedCharset = (header: unknown, { protocol }: List): boolean =>
  protocol.contentType !== undefined && header === `${protocol.contentType}; charset=utf-8`
