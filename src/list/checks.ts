// What must hold between a list's options, once each is sound by itself.

import { asOption, ConfigError } from '../core/errors.js'
import { type Field, isDerived } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import type { FullTextOptions } from '../core/options.js'
import type { SortKey } from '../core/query.js'
import { resolveFacet, resolveMeasure } from '../parse/aggregations.js'
import { COUNT, pathOfGroup, resolveGroup } from '../parse/groups.js'
import { cannotSearch } from '../parse/search.js'
import { readSortTerms, resolveSort } from '../parse/sort.js'
import { checkPath, findField, isDeferred, resolveRelation, stepsOf } from '../parse/whitelist.js'
import { toArray } from '../util/values.js'
import { checkName } from './fields.js'

export function checkSettings(list: ListSettings): void {
  for (const name of list.search) {
    checkPath('search', name, 'filter', list)
    if (!isDeferred(name, list) && findField(name, list)?.type === 'json') throw cannotSearch(name)
  }
  for (const [param, named] of list.namedFilters) {
    if ('schema' in named) continue
    for (const name of named[0].split(',')) checkPath(`namedFilters.${param}`, name.trim(), 'filter', list)
  }
  for (const param of ['paths', 'defaultIncludes'] as const) {
    const known = list[param].filter((path) => !isDeferred(stepsOf(path).slice(0, -1).join('.'), list))
    for (const path of known) resolveRelation(path, 'select', { list, param, trusted: true })
  }
  for (const path of list.facets.keys()) if (!isDeferred(path, list)) resolveFacet(path, list)
  for (const [name, [path]] of list.summary) {
    checkName('summary', name)
    if (!isDeferred(path, list)) resolveMeasure(name, list)
  }
  for (const { aggregate } of list.fields.values()) if (!aggregate?.relation.lazy) aggregate?.of()
  checkGroups(list)
  const reading = { list, param: 'defaultSort', trusted: true }
  const defaultSort = asOption('defaultSort', () =>
    resolveSort(
      readSortTerms(list.defaultSort, reading).filter(({ name }) => !isDeferred(name, list)),
      false,
      reading,
    ),
  )
  if (list.like.ignoreAccents && list.like.wrap)
    throw new ConfigError('like: `ignoreAccents` needs no SQL function, and cannot be used with one. Remove `wrap`.')
  if (list.fullText) checkFullText(list.fullText, list)
  if (list.strategy === 'cursor') checkCursors(list, defaultSort)
  list.protocol.check?.(list)
}

function checkGroups(list: ListSettings): void {
  if (list.groups.size === 0) return
  if (list.summary.has(COUNT))
    throw new ConfigError(`summary.${COUNT}: a group's item has its number of rows under that name. Choose another.`)
  for (const [name, options] of list.groups) {
    if (options !== true) checkName('groups', name)
    if (name === COUNT || list.summary.has(name))
      throw new ConfigError(
        `groups.${name}: a group's item has ${name === COUNT ? 'its number of rows' : 'a summary'} under that name. Choose another: { other: { field: '…' } }.`,
      )
    if (!isDeferred(pathOfGroup(name, list), list)) resolveGroup(name, list)
  }
  if (!list.protocol.groups)
    throw new ConfigError(
      `groups: the ${list.protocol.name} protocol cannot show groups of rows. Use list.with({ groups: {} }) for it.`,
    )
}

function checkFullText({ key }: FullTextOptions, list: ListSettings): void {
  if (list.search.length === 0) throw new ConfigError('fullText: name the fields to search in `search`.')
  if (list.key.length === 0 || (key !== undefined && toArray(key).length !== list.key.length))
    throw new ConfigError(
      "fullText: the index finds rows by the list's key, so the list needs one, with a column of the table for each part.",
    )
  const isText = (field?: Field) => field && !isDerived(field) && (field.type === 'string' || field.type === 'enum')
  const unfit = list.search.find((name) => !isText(list.fields.get(name)))
  if (unfit !== undefined)
    throw new ConfigError(
      `fullText: "${unfit}" is no text column of the table, so its index cannot hold it. Remove it from \`search\`.`,
    )
}

function checkCursors(list: ListSettings, defaultSort: readonly SortKey[]): void {
  if (list.key.length === 0)
    throw new ConfigError("strategy: a cursor needs a key to tell rows apart. Name one, or use strategy: 'offset'.")
  if (!list.protocol.cursors) {
    throw new ConfigError(
      `strategy: the ${list.protocol.name} protocol has no place for cursors. Use strategy: 'offset' with it.`,
    )
  }
  if (list.cursorKeys.length > 0) return
  const related = [...list.relations.values()].filter(({ many, lazy, allows }) => allows.sort && !many && !lazy)
  const offered = [list, ...related.map((relation) => relation.list())].flatMap(({ fields }) => [...fields.values()])
  const sortable = [...list.key, ...defaultSort.map((key) => key.field), ...offered.filter((field) => field.sortable)]
  const hidden = sortable.find((field) => field.hidden)
  if (hidden)
    throw new ConfigError(
      `Cursors would show the hidden field "${hidden.name}", as rows can be sorted on it. Give the list a \`secret\`.`,
    )
}
