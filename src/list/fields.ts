import { ConfigError } from '../core/errors.js'
import type { Field, FieldOptions } from '../core/field.js'
import type { Operator } from '../core/filter.js'
import type { ListOptions } from '../core/options.js'
import { toArray } from '../core/values.js'
import { choices } from '../core/wording.js'
import { OPERATORS } from '../filters/operators.js'
import { normalize } from '../parse/condition.js'

/** Refuses a name that a request could not spell. */
export function checkName(option: string, name: string): void {
  if (!/^[\s+-]|[.,:]|\s$|^__proto__$/.test(name)) return
  throw new ConfigError(
    `${option}: "${name}" cannot be a public name, which holds no . , or : and starts with no sign. Choose another, and name the result's column in \`column\`.`,
  )
}

/** A list's fields with their defaults filled in, and those of them that make its key. */
export function resolveFields(options: ListOptions): { fields: Map<string, Field>; key: Field[] } {
  const declared = Object.entries(options.fields ?? {})
  if (declared.length === 0) throw new ConfigError("fields: declare at least the key, such as { id: 'integer' }.")
  const keyNames = toArray(options.key ?? 'id')
  if (keyNames.length === 0) throw new ConfigError('key: name at least one field.')

  const fields = new Map<string, Field>()
  for (const [name, spec] of declared) {
    checkName('fields', name)
    fields.set(
      name,
      toField(name, typeof spec === 'string' ? { type: spec } : spec, keyNames.includes(name), options.timeZone),
    )
  }
  const key = [...new Set(keyNames)].map((name) => {
    const field = fields.get(name)
    if (field) return field
    throw new ConfigError(
      `key: "${name}" is not declared. Set \`key\` to the fields that are unique together. ${choices(name, [...fields.keys()])}`,
    )
  })
  return { fields, key }
}

function toField(name: string, spec: FieldOptions, isKey: boolean, timeZone = 'UTC'): Field {
  const { type, column = name, nulls, hidden = false, filter = !hidden, sort = !hidden, schema, storedAs } = spec
  if (isKey && spec.nullable) throw new ConfigError(`fields.${name}: a key cannot be nullable. Choose another \`key\`.`)
  if (storedAs && type !== 'date' && type !== 'datetime') {
    throw new ConfigError(`fields.${name}: storedAs is for 'date' and 'datetime' fields. Remove it.`)
  }
  const operators = filter === true ? OPERATORS : ((filter || []).map(normalize) as Operator[])
  const nullable = spec.nullable ?? !isKey
  return Object.freeze({
    name,
    type,
    column,
    nullable,
    nulls,
    operators,
    sortable: sort,
    hidden,
    schema,
    storedAs,
    timeZone,
  })
}
