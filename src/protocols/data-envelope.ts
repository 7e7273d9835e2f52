import { checkOptions } from '../core/check-options.js'
import type { Protocol } from '../core/protocol.js'
import { arrayOf, INEXACT, INTEGER, objectOf, orNull, STRING } from '../response/schemas.js'
import { inexact, maxPage } from './common.js'

/** The options of `dataEnvelope()`. */
export interface DataEnvelopeOptions {
  /** What each page's reply says. Default: `'OK'`. */
  message?: string
}

/** The reply of `dataEnvelope()`. */
export interface DataEnvelopeReply {
  code: 200
  status: 'success'
  message: string
  data: unknown[]
  /** `max_page` and `total` are `null` without a count. */
  pagination: { page: number; per_page: number; max_page: number | null; total: number | null; total_exact?: false }
}

/**
 * Reads `page`, from 1, and `per_page`, and wraps pages and refusals alike in `{ code, status, message }`.
 * @example defineList({ fields, protocol: dataEnvelope({ message: 'Tracks found' }) })
 */
export function dataEnvelope(options: DataEnvelopeOptions = {}): Protocol<DataEnvelopeReply> {
  checkOptions('dataEnvelope()', options, { message: [(value) => typeof value === 'string', 'text'] })
  const { message = 'OK' } = options
  return {
    name: 'dataEnvelope',
    groups: true,
    params: { size: ['per_page', 'size'] },
    defaults: { firstPage: 1 },
    describe(item) {
      const head = (status: string) => ({ code: INTEGER, status: { ...STRING, enum: [status] }, message: STRING })
      const pagination = objectOf(
        { page: INTEGER, per_page: INTEGER, max_page: orNull(INTEGER), total: orNull(INTEGER) },
        INEXACT,
      )
      return {
        reply: objectOf({ ...head('success'), data: arrayOf(item), pagination }),
        refusal: { status: 400, schema: objectOf(head('error')) },
      }
    },
    write: (page, query) => ({
      code: 200,
      status: 'success',
      message,
      data: page.items,
      pagination: {
        page: query.page,
        per_page: query.size,
        max_page: maxPage(page, query.list),
        total: page.total,
        ...inexact(page),
      },
    }),
    refuse: ({ status, message }) => ({ status, body: { code: status, status: 'error', message } }),
  }
}
