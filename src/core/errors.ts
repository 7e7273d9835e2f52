/** The codes that are answered with a 400. */
export const BAD_REQUEST_CODES = [
  'invalid_page',
  'invalid_size',
  'invalid_sort',
  'invalid_filter',
  'unknown_field',
  'unknown_param',
  'invalid_operator',
  'invalid_value',
  'invalid_cursor',
  'invalid_body',
  'limit_exceeded',
] as const

export const REQUEST_ERROR_CODES = [...BAD_REQUEST_CODES, 'not_acceptable', 'unsupported_media_type'] as const

/** Why a request was refused. */
export type RequestErrorCode = (typeof REQUEST_ERROR_CODES)[number]

/** The request is wrong. The message is safe to show to the client. */
export class RequestError extends Error {
  override readonly name = 'RequestError'
  /** 400, unless a protocol refuses the request's `Accept` (406) or `Content-Type` (415). */
  readonly status: 400 | 406 | 415
  readonly statusCode: 400 | 406 | 415
  readonly code: RequestErrorCode
  /** The param at fault, as the client spells it; or `body`, or a header's name. */
  readonly param: string

  constructor(code: RequestErrorCode, param: string, message: string) {
    super(message)
    this.code = code
    this.param = param
    this.status = code === 'not_acceptable' ? 406 : code === 'unsupported_media_type' ? 415 : 400
    this.statusCode = this.status
  }
}

/** The list or its query is set up wrongly. The message says how to mend it. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError'
  readonly status = 500
  readonly statusCode = 500
  readonly code = 'invalid_config'
}

/** The database failed or timed out. The message holds no SQL or values; the driver's error is the `cause`. */
export class QueryError extends Error {
  override readonly name = 'QueryError'
  readonly status: 500 | 504
  readonly statusCode: 500 | 504
  readonly code: 'query_failed' | 'query_timeout'

  constructor(code: 'query_failed' | 'query_timeout', cause: unknown) {
    const late = code === 'query_timeout'
    super(late ? 'The database did not answer in time.' : 'The database could not run the query.', { cause })
    this.code = code
    this.status = late ? 504 : 500
    this.statusCode = this.status
  }
}

/** Runs `read` on something the developer wrote, so that what would be a refusal is their mistake. */
export function asOption<T>(option: string, read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw error instanceof RequestError ? new ConfigError(`${option}: ${error.message}`) : error
  }
}
