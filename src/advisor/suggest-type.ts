import type { FieldOptions } from '../core/field.js'
import type { Catalogue } from './catalogue/index.js'
import type { Column, Table } from './catalogue/types.js'
import {
  allAre,
  elementTypeOf,
  isBeyondBoolean,
  isDay,
  isNumber,
  isTimeText,
  isUuid,
  timeStorageOf,
  unitOf,
} from './stored-values.js'

const NAMED_AS_TIME = /(_at|_on|_ts|time|timestamp|_date|^created|^updated|^modified|^expires)$/i

/** A name with its words parted by `_`, however it was written. */
export const inSnakeCase = (name: string): string => name.replace(/([a-z\d])([A-Z])/g, '$1_$2').replace(/\W+/g, '_')

function timeOf(type: 'date' | 'datetime', values: readonly unknown[]): FieldOptions {
  const storedAs = timeStorageOf(values)
  return { type, ...(storedAs && { storedAs }) }
}

/** For a column of SQLite whose declared type is text, or says nothing. */
function typeShownBy(values: readonly unknown[]): FieldOptions {
  if (allAre(values, isTimeText)) return timeOf(allAre(values, isDay) ? 'date' : 'datetime', values)
  if (allAre(values, isNumber)) return { type: allAre(values, Number.isInteger) ? 'integer' : 'number' }
  return { type: 'string' }
}

/** The type to declare for a column, with the options that go with it. */
export async function suggestType(table: Table, column: Column, catalogue: Catalogue): Promise<FieldOptions> {
  const { family, type, labels, element } = column
  const { hasArrays, hasBooleans, isLooselyTyped } = catalogue.introspector
  const sample = () => catalogue.sample(table, column)
  switch (family) {
    case 'enum':
      return { type: 'enum', values: labels }
    case 'boolean':
      return { type: !hasBooleans && (await sample()).some(isBeyondBoolean) ? 'integer' : 'boolean' }
    case 'array':
      if (element === 'integer' || element === 'bigint') return { type: 'array', of: 'integer' }
      return element === 'string' || element === 'enum' || element === 'uuid'
        ? { type: 'array', of: 'string' }
        : { type: 'string' }
    case 'json': {
      const of = elementTypeOf(await sample())
      return of ? { type: 'array', of, ...(hasArrays && { storedAs: 'json' }) } : { type: 'json' }
    }
    case 'integer':
    case 'bigint': {
      const isNamedAsTime = NAMED_AS_TIME.test(inSnakeCase(column.name))
      const values = isNamedAsTime || isLooselyTyped ? await sample() : []
      const isPlausible = allAre(values, (value) => Number(value) === 0 || Number(value) >= 1e8)
      const storedAs = isNamedAsTime && isPlausible && unitOf(values)
      if (storedAs) return { type: 'datetime', storedAs }
      return { type: values.some((value) => Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER) ? 'bigint' : family }
    }
    case 'date':
    case 'datetime':
      return isLooselyTyped ? timeOf(family, await sample()) : { type: family }
    case 'bytes': {
      const isSixteen = (value: unknown) => value instanceof Uint8Array && value.length === 16
      const isKeyLike = /(^|_)(uu|gu)?id$/i.test(inSnakeCase(column.name))
      if (type === 'binary(16)' || (isKeyLike && allAre(await sample(), isSixteen)))
        return { type: 'uuid', storedAs: 'binary' }
      return { type: 'string', hidden: true }
    }
    case 'string':
    case 'untyped':
      if (type === 'char(36)' && (await sample()).every(isUuid)) return { type: 'uuid' }
      return isLooselyTyped ? typeShownBy(await sample()) : { type: 'string' }
    case 'other':
      return { type: 'string' }
    default:
      return { type: family }
  }
}
