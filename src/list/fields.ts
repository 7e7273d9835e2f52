import { ConfigError } from '../core/errors.js'
import type { Field, FieldOptions, FieldType, Storage } from '../core/field.js'
import type { Operator } from '../core/filter.js'
import type { ListOptions } from '../core/options.js'
import type { Relation } from '../core/relation.js'
import { operatorsFor } from '../filters/operators.js'
import { normalize } from '../parse/condition.js'
import { toArray } from '../util/values.js'
import { choices } from '../util/wording.js'
import { resolveAggregate } from './aggregates.js'

/** Refuses a name that a request could not spell. */
export function checkName(option: string, name: string): void {
  if (!/^[\s+-]|[.,:]|\s$|^__proto__$/.test(name)) return
  throw new ConfigError(
    `${option}: "${name}" cannot be a public name, which holds no . , or : and starts with no sign. Choose another, and name the result's column in \`column\`.`,
  )
}

/** A list's fields with their defaults filled in, and those of them that make its key. */
export function resolveFields(
  options: ListOptions,
  relations: ReadonlyMap<string, Relation>,
): { fields: Map<string, Field>; key: Field[] } {
  const declared = Object.entries(options.fields ?? {})
  if (declared.length === 0) throw new ConfigError("fields: declare at least the key, such as { id: 'integer' }.")
  const keyNames = options.key === false ? [] : toArray(options.key ?? 'id').map(String)
  if (keyNames.length === 0 && options.key !== false)
    throw new ConfigError('key: name at least one field, or say false.')

  const fields = new Map<string, Field>()
  for (const [name, spec] of declared) {
    checkName('fields', name)
    fields.set(
      name,
      toField(name, typeof spec === 'string' ? { type: spec } : spec, keyNames.includes(name), options, relations),
    )
  }
  const key = [...new Set(keyNames)].map((name) => {
    const field = fields.get(name)
    if (field) return field
    throw new ConfigError(
      `key: "${name}" is not declared. Set \`key\` to the fields that are unique together, or to false. ${choices(name, [...fields.keys()])}`,
    )
  })
  return { fields, key }
}

const TIME_STORAGE: readonly Storage[] = ['seconds', 'milliseconds', 'iso', 'text']
const STORAGE: Partial<Record<FieldType, readonly Storage[]>> = {
  date: TIME_STORAGE,
  datetime: TIME_STORAGE,
  uuid: ['binary'],
  array: ['json'],
}

/** The options that only some types take. */
const OPTION_TYPES = {
  values: ['enum'],
  of: ['array'],
  ignoreCase: ['string'],
  path: ['string', 'enum', 'integer', 'number', 'decimal', 'boolean'],
} satisfies Partial<Record<keyof FieldOptions, FieldType[]>>

/** What is wrong with a field's options taken together, if anything. */
function mistakeIn(spec: FieldOptions, isKey: boolean): string | undefined {
  const { type, storedAs, filter } = spec
  for (const [option, types] of Object.entries<FieldType[]>(OPTION_TYPES)) {
    if (spec[option as keyof FieldOptions] && !types.includes(type))
      return `${option} is for ${types.map((one) => `'${one}'`).join(', ')} fields. Remove it.`
  }
  if (storedAs && !STORAGE[type]?.includes(storedAs))
    return `storedAs cannot be '${storedAs}' for a '${type}' field. ${choices(storedAs, STORAGE[type] ?? [])}`
  if (type === 'enum' && !spec.values) return "an enum needs its labels: { type: 'enum', values: ['draft', 'paid'] }."
  if (type === 'array' && !spec.of) return "an array needs the type of its elements: { type: 'array', of: 'string' }."

  const isDocument = type === 'json' || type === 'array'
  if (isKey && spec.nullable) return 'a key cannot be nullable. Choose another `key`.'
  if (isKey && (isDocument || spec.path || spec.aggregate)) return 'a key must be a plain column. Choose another `key`.'
  if (spec.aggregate && (spec.column || spec.path))
    return 'an aggregate has no `column` or `path` of its own. Remove that.'
  if (isDocument && spec.sort) return `a '${type}' field has no order. Remove \`sort\`.`
  const unfit =
    typeof filter === 'object' && filter.find((one) => !operatorsFor(type).includes(normalize(one) as Operator))
  return unfit ? `a '${type}' field has no operator "${unfit}". ${choices(unfit, operatorsFor(type))}` : undefined
}

function toField(
  name: string,
  spec: FieldOptions,
  isKey: boolean,
  zones: Pick<ListOptions, 'timeZone' | 'storedTimeZone'>,
  relations: ReadonlyMap<string, Relation>,
): Field {
  const mistake = mistakeIn(spec, isKey)
  if (mistake) throw new ConfigError(`fields.${name}: ${mistake}`)
  const aggregate = spec.aggregate && resolveAggregate(name, spec.aggregate, relations, () => field)
  const { type, column = aggregate?.relation.from ?? name, hidden = false, filter = !hidden, path } = spec
  const field: Field = Object.freeze({
    name,
    type,
    column,
    path: typeof path === 'string' ? path.split('.') : path,
    nullable: spec.nullable ?? !(isKey || aggregate?.kind === 'count'),
    aggregate,
    nulls: spec.nulls,
    operators: filter === true ? operatorsFor(type) : ((filter || []).map(normalize) as Operator[]),
    sortable: spec.sort ?? !(hidden || type === 'json' || type === 'array'),
    hidden,
    schema: spec.schema,
    storedAs: spec.storedAs,
    values: spec.values,
    of: spec.of,
    ignoreCase: spec.ignoreCase,
    timeZone: zones.timeZone ?? 'UTC',
    storedTimeZone: zones.storedTimeZone,
  })
  return field
}
