import { checkOptions } from '../../core/check-options.js'
import { ConfigError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { PageLinks } from '../../core/page.js'
import type { Protocol, ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { STATUS_TITLES } from '../../response/problem.js'
import { isRecord } from '../../util/values.js'
import { inexact, isName } from '../common.js'
import { describeJsonApi } from './describe.js'
import { type Resource, toResources } from './document.js'
import { JSON_API_TYPE, negotiate } from './negotiate.js'
import { familyOf, readFilter, readPage } from './request.js'
import { checkAttribute, checkTypes, declaredTypes, idField, type JsonApiOptions, readFieldsets } from './types.js'

export type { JsonApiOptions }

/** The reply of `jsonApi()`. */
export interface JsonApiReply {
  data: Resource[]
  /** Present when the request, or the list by default, includes relations. */
  included?: Resource[]
  links: PageLinks
  /** `total` is absent without a count, and `total_exact` is present when it is capped or estimated. */
  meta: { total?: number; total_exact?: false }
}

const sentInclude = (params: Params) => params.names().includes('include')

/** A page is narrowed as it is written, and an export as it is read. */
function readExport(params: Params, list: ListSettings, fieldset: string[] | undefined, type: string): ProtocolRequest {
  // Looked at, so that a strict list knows it.
  familyOf(params, 'page', 'invalid_page')
  const own = fieldset?.filter(
    (name) => list.fields.get(name)?.hidden === false || list.relations.get(name)?.allows.select,
  )
  return { fields: own && [...new Set([idField(list, type), ...own])] }
}

/**
 * Speaks JSON:API 1.1: reads `page`, `sort`, `filter`, `fields` and `include`, and writes its documents and errors.
 * @example tracks.with({ protocol: jsonApi({ type: 'tracks', types: { album: 'albums' } }) })
 */
export function jsonApi(options: JsonApiOptions): Protocol<JsonApiReply> {
  checkOptions('jsonApi()', options, {
    type: [isName, 'a name'],
    types: [(types) => isRecord(types) && Object.values(types).every(isName), 'a name for each path'],
  })
  const { type } = options
  if (!type) throw new ConfigError("jsonApi() needs the type of its resources: jsonApi({ type: 'tracks' }).")

  const protocol: Protocol<JsonApiReply> = {
    name: 'jsonApi',
    contentType: JSON_API_TYPE,
    params: {
      page: ['page[number]'],
      size: ['page[size]', 'page[limit]'],
      after: ['page[after]'],
      before: ['page[before]'],
      search: ['filter[q]'],
      includes: ['include'],
      fields: [],
    },
    fixed: { firstPage: 1, oversize: 'reject' },
    cursors: true,
    links: false,
    overview: 'own',
    negotiate,
    check(list) {
      const key = idField(list, type)
      for (const { name, hidden } of list.fields.values()) if (name !== key && !hidden) checkAttribute(name, type)
    },
    read(params, list, isExport) {
      // Related lists may be defined after this one, so they cannot be checked at start-up.
      checkTypes(list, options)
      const fieldsets = readFieldsets(params, list, options)
      return {
        ...(isExport ? readExport(params, list, fieldsets.get(type), type) : { range: readPage(params, list) }),
        ...readFilter(params, list),
        // An empty `include` turns the list's default includes off.
        includes: sentInclude(params) ? { param: 'include', paths: [] } : undefined,
      }
    },
    write(page, query, links) {
      const { data, included } = toResources(page.items, query, options)
      return {
        data,
        ...((query.includes.length > 0 || sentInclude(query.params)) && { included }),
        links: links(query.params.all('page[offset]').length > 0 ? 'page[offset]' : undefined),
        meta: {
          ...(page.total !== null && { total: page.total, ...inexact(page) }),
          ...(page.facets && { facets: page.facets }),
          ...(page.summary && { summary: page.summary }),
        },
      }
    },
    refuse({ status, code, message, param }) {
      const parameter = param === 'includes' ? 'include' : param
      const source = status !== 400 ? { header: param } : param === 'body' ? undefined : { parameter }
      return {
        status,
        body: { errors: [{ status: String(status), code, title: STATUS_TITLES[status], detail: message, source }] },
      }
    },
    describe: (item, list) => describeJsonApi(item, list, options),
  }
  declaredTypes.set(protocol, type)
  return protocol
}
