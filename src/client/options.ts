/** One page of a walk. */
export interface WalkedPage<Item = unknown, Body = unknown> {
  items: Item[]
  /** The parsed reply; `undefined` for a 204. */
  body: Body
  /** Its body has been read. */
  response: Response
  /** Where the page came from, after any redirect. */
  url: string
}

/** How far a walk has come. The totals are present when the API tells them. */
export interface Progress {
  pages: number
  items: number
  totalPages?: number
  total?: number
}

type Count = number | string | null | undefined

/** How to walk an API. For this library's replies, bare arrays and `Link` headers, no option is needed. */
export interface WalkOptions<Item = unknown, Body = unknown> {
  /** Finds a reply's items. Default: the array itself, or its `items`, `data` or `results`. */
  items?: (body: Body) => readonly Item[]
  /** How many pages there are, so that they can be fetched concurrently. It is trusted, so it must not be too low. */
  totalPages?: (body: Body) => Count
  /** How many items there are, so that pages can be fetched concurrently. It is trusted, so it must not be too low. */
  total?: (body: Body) => Count
  /** The next page's URL, or the next value for the URL's placeholder; `undefined`, `null` or `false` at the end. */
  next?: (body: Body) => string | number | URL | false | null | undefined
  /** The placeholder's first value. Default: 0 for `{offset}`, and 1 for `{page}` unless the replies count from 0. */
  firstPage?: number
  /** The first value of `{cursor}`. Default: the param is left out. */
  firstCursor?: string
  /** The last page number, or offset, to ask for. Where pages have no numbers, how many to read. */
  lastPage?: number
  /** The placeholder's next value. Default: one more for `{page}`; for `{offset}`, as many more as the items received. */
  step?: (position: number) => number
  /** Requests at a time, and at most 8 where the replies are pagewright's numbered pages. Default: 4. */
  concurrency?: number
  /** Given each page's items, in order, unless there are none. It is awaited, and its error ends the walk. */
  onBatch?: (items: Item[], page: WalkedPage<Item, Body>) => unknown
  /** Called after each page. */
  onProgress?: (progress: Progress) => unknown
  /** Sent with every request, and never to another origin. */
  headers?: RequestInit['headers']
  /** Milliseconds for one attempt, its body included. Default: 30,000. */
  timeout?: number
  /** Further attempts after a 408, a 429, a 5xx, a time-out or a dropped connection. Default: 3. */
  retries?: number
  /** Reaching this many pages with more to come is an error. Default: no limit. */
  maxPages?: number
  /** Ends the walk with the signal's reason, and cancels what is in flight. */
  signal?: AbortSignal
  /** In place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>
}

type Rule = [test: (value: unknown) => boolean, expected: string]

const callback: Rule = [(value) => typeof value === 'function', 'a function']
const object: Rule = [(value) => typeof value === 'object', 'an object']
const atLeast = (least: number): Rule => [
  (value) => (Number.isInteger(value) || value === Number.POSITIVE_INFINITY) && Number(value) >= least,
  `a whole number from ${least}`,
]

const RULES: Readonly<Record<keyof WalkOptions, Rule>> = {
  items: callback,
  totalPages: callback,
  total: callback,
  next: callback,
  firstPage: atLeast(0),
  firstCursor: [(value) => typeof value === 'string', 'text'],
  lastPage: atLeast(0),
  step: callback,
  concurrency: [(value) => Number.isInteger(value) && Number(value) > 0, 'a whole number from 1'],
  onBatch: callback,
  onProgress: callback,
  headers: object,
  timeout: atLeast(1),
  retries: atLeast(0),
  maxPages: atLeast(1),
  signal: object,
  fetch: callback,
}

export function checkOptions(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name))
      throw new TypeError(`A walk has no option "${name}". Allowed: ${Object.keys(RULES).join(', ')}.`)
    const [test, expected] = RULES[name as keyof WalkOptions]
    if (value !== undefined && !test(value))
      throw new TypeError(`The option "${name}" must be ${expected}, not ${String(value)}.`)
  }
}
