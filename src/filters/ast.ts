import type { AppSqlFilter, Condition, Filter } from '../core/filter.js'
import type { Relation } from '../core/relation.js'

function group(kind: 'and' | 'or', filters: readonly Filter[]): Filter {
  const [only] = filters
  return only && filters.length === 1 ? only : { kind, filters }
}

export const and = (filters: readonly Filter[]): Filter => group('and', filters)

export const or = (filters: readonly Filter[]): Filter => group('or', filters)

export const not = (filter: Filter): Filter => (filter.kind === 'not' ? filter.filter : { kind: 'not', filter })

/** A filter on the rows at the end of some relations. Through a `many`, it asks for some row. */
export const through = (via: readonly Relation[], filter: Filter): Filter =>
  via.reduceRight(
    (inner, relation): Filter => ({
      kind: 'relation',
      relation,
      quantifier: relation.many ? 'any' : 'one',
      filter: inner,
    }),
    filter,
  )

/** Joins the filters that are present; gives none if none is. */
export function joinPresent(kind: 'and' | 'or', filters: readonly (Filter | undefined)[]): Filter | undefined {
  const present = filters.filter((filter) => filter !== undefined)
  return present.length > 0 ? group(kind, present) : undefined
}

/** The parts of a filter that must all hold, however their ANDs are nested. */
export function conjunctsOf(filter: Filter | undefined): Filter[] {
  if (!filter) return []
  return filter.kind === 'and' ? filter.filters.flatMap(conjunctsOf) : [filter]
}

/** Every test of a field in a filter. */
export function conditionsOf(filter: Filter | undefined): Condition[] {
  if (!filter || isAppSql(filter) || filter.kind === 'hint') return []
  if ('field' in filter) return [filter]
  return 'filters' in filter ? filter.filters.flatMap(conditionsOf) : conditionsOf(filter.filter)
}

/** A filter as plain data. Cursors are bound to a digest of it, so a filter's form here must never change. */
export function identityOf(filter: Filter): unknown {
  switch (filter.kind) {
    case 'and':
    case 'or':
      return [filter.kind, ...filter.filters.map(identityOf)]
    case 'not':
      return ['not', identityOf(filter.filter)]
    case 'relation':
      return [filter.quantifier, filter.relation.name, identityOf(filter.filter)]
    case 'null':
      return ['null', filter.field.name]
    case 'compare':
      return [filter.sign, filter.field.name, filter.value]
    case 'in':
      return ['in', filter.field.name, filter.values]
    case 'has':
      return [filter.all ? 'has all' : 'has any', filter.field.name, filter.values]
    case 'hint':
      return ['hint', filter.words]
    case 'sql':
    case 'plain-sql':
      return ['sql', filter.name]
    case 'match': {
      const { pieces, caseSensitive, ignoreAccents, trim } = filter.pattern
      return [
        'match',
        filter.field.name,
        pieces,
        caseSensitive,
        ...(ignoreAccents || trim ? [{ ignoreAccents, trim }] : []),
      ]
    }
  }
}

/** The columns of its own table that a filter reads, with `*` for the app's own SQL, which may read any. */
export function columnsOf(filter: Filter | undefined): string[] {
  if (!filter) return []
  if (isAppSql(filter)) return ['*']
  if (filter.kind === 'hint') return filter.key.map((field) => field.column)
  if (filter.kind === 'relation') return [filter.relation.from]
  if ('field' in filter) return [filter.field.column]
  return 'filters' in filter ? filter.filters.flatMap(columnsOf) : columnsOf(filter.filter)
}

/** The dotted path of each field that a filter tests. A test of no field in particular gives an empty one. */
function pathsOf(filter: Filter): string[] {
  if (isAppSql(filter) || filter.kind === 'hint') return ['']
  if ('field' in filter) return [filter.field.name]
  if (filter.kind === 'relation') return pathsOf(filter.filter).map((path) => `${filter.relation.name}.${path}`)
  if (filter.kind === 'not') return pathsOf(filter.filter)
  return filter.filters.length > 0 ? filter.filters.flatMap(pathsOf) : ['']
}

/** A filter without those of its ANDed parts that test only the field at `path`. */
export function withoutField(filter: Filter | undefined, path: string): Filter | undefined {
  if (filter?.kind === 'and')
    return joinPresent(
      'and',
      filter.filters.map((part) => withoutField(part, path)),
    )
  return filter && pathsOf(filter).every((tested) => tested === path) ? undefined : filter
}

/** Whether a node is a named filter that the app writes in SQL, with Knex or without. */
export const isAppSql = (filter: Filter): filter is AppSqlFilter => filter.kind === 'sql' || filter.kind === 'plain-sql'
