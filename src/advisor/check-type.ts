import type { Field, FieldType } from '../core/field.js'
import type { Catalogue } from './catalogue/index.js'
import type { Column, Family, Introspector } from './catalogue/types.js'
import type { Traced } from './lineage/rows.js'
import { allAre, isBeyondBoolean, isDay, isNumber, isTimeText, timeStorageOf, unitOf } from './stored-values.js'
import { suggestType } from './suggest-type.js'

const WHOLE: Family[] = ['integer', 'bigint']

/** The columns that each type reads rightly. */
const READS: Record<FieldType, Family[]> = {
  string: ['string', 'enum', 'uuid', 'time', 'json', 'array', 'bytes', 'other'],
  integer: WHOLE,
  bigint: WHOLE,
  number: [...WHOLE, 'number', 'decimal'],
  decimal: [...WHOLE, 'number', 'decimal'],
  boolean: ['boolean'],
  date: ['date'],
  datetime: ['datetime'],
  time: ['time'],
  uuid: ['uuid', 'string'],
  enum: ['enum', 'string'],
  json: ['json', 'string'],
  array: ['json', 'string'],
}

type Sample = () => Promise<unknown[]>

/** SQLite has no types for times, so the values decide. */
function fitsSqliteTime({ type, storedAs }: Field, { family }: Column, values: unknown[]): boolean {
  if (values.length === 0) return ['string', 'untyped', type, ...(storedAs ? WHOLE : [])].includes(family)
  if (!values.every((value) => isNumber(value) || isTimeText(value))) return false
  if (type === 'date' && family === 'datetime' && !allAre(values, isDay)) return false
  const stored = timeStorageOf(values)
  if (!allAre(values, isNumber)) return !storedAs || storedAs === stored || allAre(values, isDay)
  if (!stored) return storedAs ? /seconds$/.test(storedAs) : !WHOLE.includes(family)
  return (storedAs ?? 'milliseconds') === stored
}

async function fits(field: Field, column: Column, introspector: Introspector, sample: Sample): Promise<boolean> {
  const { type, storedAs, of } = field
  const { family, element } = column
  const isTime = type === 'date' || type === 'datetime'
  if (isTime && introspector.isLooselyTyped) return fitsSqliteTime(field, column, await sample())
  if (family === 'untyped') return true
  if (field.path) return READS.json.includes(family) || (introspector.isLooselyTyped === true && family === 'bytes')
  if (isTime && /seconds$/.test(storedAs ?? '') && WHOLE.includes(family))
    return (unitOf(await sample()) ?? storedAs) === storedAs
  if (storedAs === 'binary') return family === 'bytes'
  if (type === 'array' && (introspector.hasArrays || element) && storedAs !== 'json')
    return element !== undefined && READS[of ?? 'string'].includes(element)
  if (type === 'boolean' && family === 'boolean' && !introspector.hasBooleans)
    return !(await sample()).some(isBeyondBoolean)
  if (READS[type].includes(family)) return true

  const isWhole = type === 'integer' || type === 'bigint'
  if (isWhole && /^(numeric|decimal)\(\d+(, ?0)?\)/.test(column.type)) return true
  if (introspector.hasBooleans) return false
  if (type === 'boolean' && WHOLE.includes(family)) return (await sample()).every((value) => /^[01]$/.test(`${value}`))
  if (introspector.isLooselyTyped && family === 'bytes') return type === 'json' || type === 'array'
  return (isWhole && family === 'boolean') || (type === 'boolean' && column.type === 'bit(1)')
}

function fitsLabels({ values }: Field, { labels, isNativeEnum }: Column, isRestricted: boolean): boolean {
  if (!values || !labels) return true
  // A base with a condition on the column may never give the other labels.
  if (!isRestricted && labels.some((label) => !values.includes(label))) return false
  return !isNativeEnum || JSON.stringify(labels.filter((label) => values.includes(label))) === JSON.stringify(values)
}

/** Says how a field's type disagrees with its column, if it does. */
export async function typeMistake(
  field: Field,
  { use, column }: NonNullable<Traced['origin']>,
  catalogue: Catalogue,
): Promise<string | undefined> {
  const { table, restricted } = use
  const isRight = await fits(field, column, catalogue.introspector, () => catalogue.sample(table, column))
  if (isRight && fitsLabels(field, column, restricted.has(column))) return undefined
  const actual = `${table.path.join('.')}.${column.name} is ${column.type || 'untyped'}`
  if (field.path) return `It has a path, but ${actual}, not JSON.`
  const declared = field.storedAs ? `'${field.type}' stored as '${field.storedAs}'` : `'${field.type}'`
  const better = JSON.stringify(await suggestType(table, column, catalogue))
  return `It is declared ${declared}${isRight ? ' with other labels' : ''}, but ${actual}. Declare it as ${better}.`
}
