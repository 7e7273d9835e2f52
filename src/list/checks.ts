// What must hold between a list's options, once each is sound by itself.

import { asOption, ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { SortKey } from '../core/query.js'
import { resolveFacet, resolveMeasure } from '../parse/overview.js'
import { cannotSearch } from '../parse/search.js'
import { readSortTerms, resolveSort } from '../parse/sort.js'
import { checkPath, findField, isDeferred, resolveRelation, stepsOf } from '../parse/whitelist.js'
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
  const reading = { list, param: 'defaultSort', trusted: true }
  const defaultSort = asOption('defaultSort', () =>
    resolveSort(
      readSortTerms(list.defaultSort, reading).filter(({ name }) => !isDeferred(name, list)),
      false,
      reading,
    ),
  )
  if (list.strategy === 'cursor') checkCursors(list, defaultSort)
  list.protocol.check?.(list)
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
