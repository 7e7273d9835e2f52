import { RequestError } from '../core/errors.js'
import type { Field } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import { choices, show } from '../core/wording.js'

/** The circumstances in which a param, or an option written like one, is read. */
export interface Reading {
  readonly list: ListSettings
  /** What refusals name. */
  readonly param: string
  /** Whether the developer wrote the field names, which may then be any that are declared. */
  readonly trusted?: boolean
}

/** What a field is named for. */
export type Use = 'filter' | 'sort' | 'select'

const allows: Readonly<Record<Use, (field: Field) => boolean>> = {
  filter: (field) => field.operators.length > 0,
  sort: (field) => field.sortable,
  select: (field) => !field.hidden,
}

const verbs: Readonly<Record<Use, string>> = { filter: 'filter on', sort: 'sort by', select: 'select' }

/** The field of this name, whatever it allows. */
export const findField = (name: string, list: ListSettings): Field | undefined => list.fields.get(name)

/** The whitelist. An undeclared name and a forbidden one get the same answer. */
export function resolveField(name: string, use: Use, { list, param, trusted }: Reading): Field {
  const field = list.fields.get(name)
  if (field && (trusted || allows[use](field))) return field
  const allowed = [...list.fields.values()].filter((other) => trusted || (!other.hidden && allows[use](other)))
  const message = `Cannot ${verbs[use]} ${show(name)}. ${choices(
    name,
    allowed.map((other) => other.name),
  )}`
  throw new RequestError('unknown_field', param, message)
}

export const overLimit = (param: string, what: string, limit: number): RequestError =>
  new RequestError('limit_exceeded', param, `"${param}" has too many ${what}: at most ${limit} are allowed.`)

/** The names in values such as `a, b`, each once. */
export function splitNames(values: readonly unknown[], param: string): string[] {
  const names = values.flatMap((value) => {
    if (typeof value === 'string') return value.split(',')
    throw new RequestError('unknown_field', param, `"${param}" takes names separated by commas, not ${show(value)}.`)
  })
  return [...new Set(names.map((name) => name.trim()))].filter(Boolean)
}
