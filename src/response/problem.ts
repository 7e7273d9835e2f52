import type { RequestError } from '../core/errors.js'
import type { Refusal } from '../core/protocol.js'

export const PROBLEM_TYPE = 'application/problem+json'

/** A refusal as an RFC 9457 problem document. */
export function problem({ status, message, code, param }: RequestError): Refusal {
  return { status, contentType: PROBLEM_TYPE, body: { title: 'Bad Request', status, detail: message, code, param } }
}
