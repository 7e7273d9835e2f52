import { RequestError, type RequestErrorCode } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { withoutBlanks } from '../../parse/filter-objects.js'
import { readOffset, readSize, readSkip } from '../../parse/page.js'
import { overLimit } from '../../parse/param-context.js'
import { findAllowed, follow, stepsOf } from '../../parse/whitelist.js'
import { given, type ParamValues, refuseAny, treeOf } from '../../request/param-values.js'
import { isBlank, isRecord, toArray } from '../../util/values.js'
import { choices, show } from '../../util/wording.js'

const PAGE_PARTS = ['number', 'size', 'offset', 'limit', 'after', 'before']

/** The members of a family of params, such as `page[size]`, sent in brackets or as an object. */
export function familyOf(params: Params, family: string, code: RequestErrorCode): [name: string, value: unknown][] {
  return [...params.sent(family), treeOf(params, family, code) ?? {}].flatMap((sent) => {
    if (isRecord(sent)) return Object.entries(sent)
    throw new RequestError(
      code,
      family,
      `"${family}" needs a name in brackets, as in ${family}[…]=…, but is ${show(sent)}.`,
    )
  })
}

export function readPage(params: Params, list: ListSettings): ProtocolRequest['range'] {
  const members = familyOf(params, 'page', 'invalid_page')
  for (const [name, value] of members) {
    if (!PAGE_PARTS.includes(name))
      throw new RequestError('invalid_page', 'page', `"page" has no part ${show(name)}. ${choices(name, PAGE_PARTS)}`)
    // Cursors are read by their full names, so one in any other shape would be lost.
    if ((name === 'after' || name === 'before') && !isBlank(value) && params.all(`page[${name}]`).length === 0)
      throw new RequestError('invalid_cursor', 'page', `Send a cursor as page[${name}]=….`)
  }
  const part = (name: string, others: readonly unknown[] = []): ParamValues => {
    const sent = members.filter(([key]) => key === name).flatMap(([, value]) => toArray(value))
    return { param: `page[${name}]`, values: [...sent, ...others].filter((value) => !isBlank(value)) }
  }
  const [number, offset] = [part('number', given(params, list, 'page').values), part('offset')]
  const limit = part('limit').values
  const size = readSize(
    part(limit.length > 0 ? 'limit' : 'size', [...part('size').values, ...given(params, list, 'size').values]),
    list,
  )

  const byOffset = offset.values.length > 0
  if (byOffset) refuseAny(number, 'invalid_page', '"page[offset]" says where the page starts')
  const start = byOffset ? offset : number
  const skipped = byOffset ? readSkip(offset, list) : readOffset(number, size, list)
  if (skipped > 0 && list.strategy === 'cursor')
    refuseAny(start, 'invalid_page', 'this list is paged by cursor: follow "links.next"')
  return { param: start.param, offset: skipped, size }
}

export function readFilter(params: Params, list: ListSettings): Pick<ProtocolRequest, 'filters' | 'search'> {
  const members = familyOf(params, 'filter', 'invalid_filter')
  const isSearch = ([name]: [string, unknown]) => name === 'q'
  return {
    // As `filter[q]`, it is the list's search param already.
    search: members
      .filter(isSearch)
      .map(([, text]) => text)
      .filter((text) => !isBlank(text) && params.all('filter[q]').length === 0),
    filters: members
      .filter((member) => !isSearch(member) && !list.paramNames.has(`filter[${member[0]}]`))
      .map(([name, sent]) => {
        const param = `filter[${name}]`
        checkDepth(sent, param, list.limits.nesting)
        const test = sent === null || (Array.isArray(sent) && sent.length === 0) ? sent : withoutBlanks(sent)
        return { param, filters: { [name]: withLists(name, test, list) } }
      }),
  }
}

function checkDepth(value: unknown, param: string, limit: number, depth = 0): void {
  if (typeof value !== 'object' || value === null) return
  if (depth > limit) throw overLimit(param, 'levels of nesting', limit)
  for (const member of Object.values(value)) checkDepth(member, param, limit, depth + 1)
}

/** Reads `5,25` as two values, except where a comma may be part of one. */
function withLists(path: string, test: unknown, list: ListSettings): unknown {
  if (isRecord(test)) {
    const isRelation = follow(stepsOf(path), 'filter', { list, param: '' }).length === stepsOf(path).length
    const entries = Object.entries(test).map(([key, value]) => {
      if (isRelation) return [key, withLists(`${path}.${key}`, value, list)]
      return [key, key === 'eq' || key === 'ne' ? withLists(path, value, list) : value]
    })
    return Object.fromEntries(entries)
  }
  if (typeof test !== 'string' || !test.includes(',')) return test
  const field = findAllowed(path, list)
  const isOneValue = field?.type === 'string' || field?.type === 'json' || field?.values?.includes(test)
  return isOneValue ? test : test.split(',').map((part) => part.trim())
}
