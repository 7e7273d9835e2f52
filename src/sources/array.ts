import { groupRows } from '../aggregations/groups-in-memory.js'
import { countFacet, measureRows } from '../aggregations/in-memory.js'
import { ConfigError } from '../core/errors.js'
import type { Field, FieldAggregate, Json, Value } from '../core/field.js'
import type { Filter } from '../core/filter.js'
import type { List } from '../core/list.js'
import type { Position } from '../core/position.js'
import type { SortKey } from '../core/query.js'
import type { Relation } from '../core/relation.js'
import type { CallState, ParentKeys, Row, Source, Table, Window } from '../core/source.js'
import { codecOf } from '../fields/index.js'
import { atPath } from '../fields/json.js'
import { evaluate, MISSING, relevanceOf, type Subject } from '../filters/evaluate.js'
import { joinKeyText, toJoinKey } from '../rows/join-keys.js'
import { mixedSources, relatedOrder, relatedSource } from '../rows/related.js'
import {
  checkUnique,
  itemValue,
  missingColumn,
  planValues,
  type StoredRow,
  sortValueOf,
  writeValue,
} from '../rows/values.js'
import { groupBy, isRecord } from '../util/values.js'

const arrays = new WeakMap<object, readonly StoredRow[]>()

/**
 * Pages, sorts and filters an array as if it were a table. Text sorts by code point, and NULLs sort first.
 * @example await paginate(fromArray(countries), req, { list })
 */
export function fromArray<Row extends object>(rows: readonly Row[]): Source<Row> {
  if (!Array.isArray(rows) || !rows.every(isRecord)) throw new ConfigError('fromArray takes an array of objects.')
  const stored = rows as readonly StoredRow[]
  const source: Source<Row> = { kind: 'source', open: (list, call) => arrayTable(stored, list, call) }
  arrays.set(source, stored)
  return source
}

/** The rows of a source that `fromArray` made, or `undefined` for any other. */
export const rowsOfArray = (source: Source): readonly StoredRow[] | undefined => arrays.get(source)

/** An aggregate field's value over a row's related rows. */
function aggregateOf(field: Field, { kind, of }: FieldAggregate, related: readonly Subject[]): Json {
  const measured = of()
  const value = measured
    ? measureRows(related, { name: field.name, via: [], field: measured, aggregate: kind })
    : related.length
  return kind === 'min' || kind === 'max' ? value : writeValue(field, value)
}

const heldBy = (row: StoredRow, field: Field) => (field.path ? atPath(row[field.column], field) : row[field.column])

function textAt(row: StoredRow, column: string): string | null {
  const joinKey = toJoinKey(row[column])
  return joinKey === null ? null : joinKeyText(joinKey)
}

const inBatches = (all: Row[], size: number) => ({ next: async () => all.splice(0, size), close: async () => {} })

function checkColumns(rows: readonly StoredRow[], columns: readonly string[]): void {
  const missing = rows.length > 0 && columns.find((column) => !rows.some((row) => column in row))
  if (missing) throw missingColumn(missing)
}

/** Sees rows as filters and sorts do. Each relation is indexed once, when it is first used. */
function subjects(call: CallState): (row: StoredRow) => Subject {
  const indexes = new Map<Relation, Map<string | null, Subject[]>>()
  function index(relation: Relation) {
    const rows = arrays.get(relatedSource(relation, call))
    if (!rows) throw mixedSources(relation)
    checkColumns(rows, [relation.joinColumn])
    const ordered = relation.many
      ? rows
      : sortRows(
          rows,
          relatedOrder(relation, () => []),
          subjectOf,
        ).map(({ row }) => row)
    const groups = groupBy(ordered, (row) => textAt(row, relation.joinColumn), subjectOf)
    groups.delete(null)
    indexes.set(relation, groups)
    return groups
  }
  function subjectOf(row: StoredRow): Subject {
    const related = (relation: Relation) =>
      (indexes.get(relation) ?? index(relation)).get(textAt(row, relation.from)) ?? []
    function value(field: Field): Json {
      if (field.aggregate) return aggregateOf(field, field.aggregate, related(field.aggregate.relation))
      return field.relevance ? relevanceOf(field.relevance, { related, value }) : writeValue(field, heldBy(row, field))
    }
    return { related, value }
  }
  return subjectOf
}

function arrayTable(rows: readonly StoredRow[], list: List, call: CallState): Table {
  if (list.like.wrap)
    throw new ConfigError('`like.wrap` is an SQL function, which fromArray cannot run. Use list.with({ like: {} }).')
  const declared = [...list.fields.values()]
  checkColumns(
    rows,
    declared.map((field) => field.column),
  )
  const subjectOf = subjects(call)
  const matching = (some: readonly StoredRow[], filter?: Filter) =>
    filter ? some.filter((row) => evaluate(filter, subjectOf(row))) : some

  function read(
    some: readonly StoredRow[],
    { filter, order, after, before, offset, limit, fields, joinColumns = [] }: Window,
  ): Row[] {
    return sortRows(matching(some, filter), order, subjectOf)
      .filter(
        ({ keys }) => (!after || compareTo(after, order, keys) > 0) && (!before || compareTo(before, order, keys) < 0),
      )
      .slice(offset, offset + limit)
      .map(({ row, keys }) => ({
        values: planValues(
          fields ? [] : Object.keys(row),
          fields ?? declared,
          (field) => () => (field.aggregate ? subjectOf(row).value(field) : itemValue(field, heldBy(row, field))),
        )(row),
        sortValues: () => order.map((key, i) => ({ value: sortValueOf(key, keys[i]) })),
        joinKeys: Object.fromEntries(joinColumns.map((column) => [column, toJoinKey(row[column])])),
      }))
  }

  function perParent({ column, values }: ParentKeys) {
    checkColumns(rows, [column])
    const groups = groupBy(
      rows,
      (row) => textAt(row, column),
      (row) => row,
    )
    return values.map((joinKey) => ({ joinKey, members: groups.get(joinKeyText(joinKey)) ?? [] }))
  }

  return {
    baseOrder: () => [],
    async read(window) {
      checkColumns(rows, window.joinColumns ?? [])
      return checkUnique(read(rows, window), list)
    },
    stream: async (window, size) => inBatches(checkUnique(read(rows, window), list), size),
    count: async (filter) => matching(rows, filter).length,
    readPerParent: async (window, parents, cap) =>
      perParent(parents)
        .flatMap(({ members }) =>
          read(members, { ...window, joinColumns: [...(window.joinColumns ?? []), parents.column] }),
        )
        .slice(0, cap),
    countPerParent: async (filter, parents) =>
      perParent(parents).map(({ joinKey, members }) => ({
        joinKeys: { [parents.column]: joinKey },
        total: matching(members, filter).length,
      })),
    countFacet: async (facet, filter) => countFacet(matching(rows, filter).map(subjectOf), facet),
    async summarize(measures, filter) {
      const matched = matching(rows, filter).map(subjectOf)
      return measures.map((measure) => measureRows(matched, measure))
    },
    grouped(grouping) {
      const itemsOf = (filter?: Filter) => groupRows(matching(rows, filter).map(subjectOf), grouping)
      const read = async ({ filter, offset, limit }: Window) => {
        const all = itemsOf(filter)
        return all.slice(offset, offset + limit).map((values) => ({ values, total: all.length }))
      }
      return {
        read,
        count: async (filter) => itemsOf(filter).length,
        stream: async (window, size) => inBatches(await read(window), size),
      }
    },
    related: (relation) => relatedSource(relation, call).open(relation.list(), call),
  }
}

function sortRows(rows: readonly StoredRow[], order: readonly SortKey[], subjectOf: (row: StoredRow) => Subject) {
  const keyOf = (subject: Subject, { via = [], field }: SortKey) =>
    via.reduce((at, relation) => at.related(relation)[0] ?? MISSING, subject).value(field) as Value | null
  return rows
    .map((row) => ({ row, keys: order.map((key) => keyOf(subjectOf(row), key)) }))
    .sort((a, b) => compareKeys(order, a.keys, b.keys))
}

/** Above zero if a row with these keys follows the position, and below if it precedes it. */
const compareTo = ({ sortValues, side }: Position, order: readonly SortKey[], keys: readonly (Value | null)[]) =>
  compareKeys(
    order,
    keys,
    sortValues.map((one) => one.value),
  ) || -(side ?? 0)

function compareKeys(order: readonly SortKey[], a: readonly (Value | null)[], b: readonly (Value | null)[]): number {
  for (const [i, { field, descending, nulls }] of order.entries()) {
    const [x = null, y = null] = [a[i], b[i]]
    if (x === y) continue
    if (x === null || y === null) return (x === null) === (nulls ? nulls === 'first' : !descending) ? -1 : 1
    const result = codecOf(field).order(x, y)
    if (result) return descending ? -result : result
  }
  return 0
}
