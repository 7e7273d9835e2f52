// What MUI X and TanStack Table share: state that is posted as JSON, and a reply that can do without a total.
import { type ZodType, z } from 'zod'
import type { Schema } from '../core/description.js'
import { RequestError, type RequestErrorCode } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Page } from '../core/page.js'
import type { Params } from '../core/query.js'
import { STRING } from '../response/schemas.js'
import { show } from '../util/wording.js'

/** A list that is checked only as far as its first bad member. Zod alone would describe every one. */
export const listOf = <T>(member: ZodType<T>): ZodType<T[]> =>
  z.preprocess((sent) => {
    const bad = Array.isArray(sent) ? sent.findIndex((one) => !member.safeParse(one).success) : -1
    return bad < 0 ? sent : (sent as unknown[]).slice(0, bad + 1)
  }, z.array(member))

/** One part of a grid's state, if it was sent. */
export function readState<T>(params: Params, param: string, shape: ZodType<T>, code: RequestErrorCode): T | undefined {
  const values = params.sent(param)
  const sent = values.length > 1 ? values : params.nested(param)
  if (sent === undefined) return undefined
  const { data, error } = shape.safeParse(sent, { reportInput: true })
  const issue = error?.issues[0]
  if (!issue) return data
  const path = [param, ...issue.path].join('.')
  const problem = issue.message.replace(/^Invalid \w+: /, '')
  throw new RequestError(code, param, `"${path}" cannot be ${show(issue.input)} in the posted JSON: ${problem}.`)
}

/** Refuses the parts of a grid's state that ask for groups of rows. */
export function refuseGrouping(params: Params, names: readonly string[]): void {
  for (const param of names) {
    const sent = params.nested(param)
    if (sent === undefined || (typeof sent === 'object' && Object.keys(sent ?? {}).length === 0)) continue
    const message = `"${param}" is ${show(sent)}, but this list does not group, aggregate or pivot its rows.`
    throw new RequestError('invalid_value', param, message)
  }
}

export const nextCursorOf = ({ cursors }: Page): { nextCursor: string } | undefined =>
  cursors?.next ? { nextCursor: cursors.next } : undefined

export const describeNextCursor = ({ strategy }: ListSettings): Record<string, Schema> =>
  strategy === 'cursor' ? { nextCursor: { ...STRING, description: 'Send it as `after` for the next page.' } } : {}
