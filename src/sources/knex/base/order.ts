import { ConfigError } from '../../../core/errors.js'
import type { Field } from '../../../core/field.js'
import type { ListSettings } from '../../../core/list.js'
import type { SortKey } from '../../../core/query.js'
import { asStored } from '../../../cursors/order.js'
import type { Base } from './describe.js'
import { compiledText, resultColumns, sameName } from './select-list.js'

/** One term of an ORDER BY. It has no column if it is an expression. */
interface Term {
  readonly column?: string
  readonly descending: boolean
  readonly nulls?: 'first' | 'last'
}

const SIMPLE_TERM = /^([\w.]+)(?:\s+(asc|desc))?(?:\s+nulls\s+(first|last))?$/i

function termsOf(base: Base): Term[] {
  const term = (column: unknown, direction: unknown, nulls?: string): Term => ({
    column: typeof column === 'string' && typeof direction !== 'object' ? column : undefined,
    descending: String(direction).toLowerCase() === 'desc',
    nulls: (nulls?.toLowerCase() || undefined) as Term['nulls'],
  })
  return base.orderings.flatMap(({ value, direction, nulls }) => {
    const text = compiledText(value)
    if (text === undefined) return [term(value, direction ?? 'asc', nulls)]
    return text.split(',').map((part) => {
      const [, column, turn, place] =
        SIMPLE_TERM.exec(/["`[]/.test(part) ? part.trim().replace(/["`[\]]/g, '') : part.trim().toLowerCase()) ?? []
      return term(/^\d/.test(column ?? '') ? undefined : column, turn ?? direction ?? 'asc', place ?? nulls)
    })
  })
}

/** The base query's ORDER BY, in terms of its result. */
export function baseOrder(base: Base, list: ListSettings): SortKey[] {
  return termsOf(base).map(({ column: source, descending, nulls }): SortKey => {
    const column = source && resultColumn(base, source)
    if (!column) {
      const what = source ? `"${source}", which is not a column of its result` : 'an expression'
      throw new ConfigError(
        `The base query is ordered by ${what}. Select it under a name, declare that as a field, and set defaultSort.`,
      )
    }
    const fields = [...list.fields.values()].filter(({ path, type }) => !path && type !== 'json' && type !== 'array')
    const field =
      fields.find((declared) => declared.column === column) ??
      fields.find((declared) => sameName(base.builder)(declared.column, column))
    if (!field) return { name: column, field: undeclared(column), descending, nulls, undeclared: true }
    return { name: field.name, field: asStored(field), descending, nulls: nulls ?? field.nulls }
  })
}

/** The result column that shows `source`. A guess that is wrong ends in the database's own error, never in another order. */
function resultColumn(base: Base, source: string): string | undefined {
  const [outputs, same] = [resultColumns(base.outputs), sameName(base.builder)]
  const name = source.split('.').at(-1) as string
  const bare = name === source
  const namesake = outputs.find((output) => same(output.name, name))
  if (bare && namesake) return namesake.name

  const unambiguous = bare || base.hasOneTable
  const shown = outputs.find(
    ({ source: from }) =>
      same(from, source) || same(from, name) || (unambiguous && same(from?.split('.').at(-1), name)),
  )
  if (shown) return shown.name
  if (namesake) return undefined

  const star = source.replace(/[^.]+$/, '*')
  const mayShow = outputs.some((output) =>
    output.name === '*'
      ? unambiguous || output.source === '*' || same(output.source, star)
      : !output.name && unambiguous,
  )
  return mayShow ? name : undefined
}

/** Stands for a result column that the list does not declare. */
function undeclared(column: string): Field {
  return {
    name: column,
    column,
    type: 'string',
    nullable: true,
    operators: [],
    sortable: false,
    hidden: false,
    timeZone: 'UTC',
  }
}
