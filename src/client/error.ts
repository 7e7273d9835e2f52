/** Where a walk can go on: at `url`, with the rest added to its options. */
export interface Resume {
  url: string
  /** Present when the URL has a `{page}` or `{offset}` placeholder. */
  firstPage?: number
  lastPage?: number
  /** Present when the URL has a `{cursor}` placeholder. */
  firstCursor?: string
}

const WALK_ERROR = Symbol.for('pagewright.WalkError')

/** A walk could not go on. Every page before the one at fault has been delivered. */
export class WalkError extends Error {
  override readonly name = 'WalkError'
  /** The request at fault. */
  readonly url: string
  /** Its reply's status, if one came. */
  readonly status: number | undefined
  /** The first page that was not delivered; or, if it was a page's link that was at fault, that page. */
  readonly resume: Resume

  constructor(fault: Fault, resume: Resume) {
    const { message, url, status, cause } = fault
    const option = (['firstPage', 'firstCursor'] as const).find((name) => resume[name] !== undefined)
    const where = option ? `with ${option}: ${resume[option]}` : `from ${resume.url}`
    super(`GET ${url} ${message} Resume ${where}`, cause === undefined ? undefined : { cause })
    this.url = url
    this.status = status
    this.resume = resume
    Object.defineProperty(this, WALK_ERROR, { value: true })
  }

  /**
   * `import` and `require` each give their own copy of the client, and either must know the other's errors.
   * @internal
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method, and keeps the ordinary test
    return this === WalkError ? WALK_ERROR in Object(value) : Function.prototype[Symbol.hasInstance].call(this, value)
  }
}

/** What went wrong with one page, before the walk has added where to resume. The message follows the URL. */
export class Fault extends Error {
  readonly url: string
  readonly status: number | undefined

  constructor({ url, response }: { url: string; response?: Response }, message: string, cause?: unknown) {
    super(message, { cause })
    this.url = url
    this.status = response?.status
  }
}

export const excerpt = (text: string): string =>
  (text.length > 300 ? `${text.slice(0, 300)}…` : text).replace(/\s+/g, ' ').trim()
