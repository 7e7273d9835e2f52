import type { RequestError } from '../core/errors.js'
import type { Refusal } from '../core/protocol.js'

export const PROBLEM_TYPE = 'application/problem+json'

export const STATUS_TITLES = { 400: 'Bad Request', 406: 'Not Acceptable', 415: 'Unsupported Media Type' }

/** A refusal as an RFC 9457 problem document. */
export function problem({ status, message, code, param }: RequestError): Refusal {
  return {
    status,
    contentType: PROBLEM_TYPE,
    body: { title: STATUS_TITLES[status], status, detail: message, code, param },
  }
}
