import { ConfigError, RequestError } from '../core/errors.js'
import type { Filter, Operator } from '../core/filter.js'
import type { NamedFilter } from '../core/options.js'
import { operators } from '../filters/operators.js'
import { sentence, show } from '../util/wording.js'
import { type FilterContext, normalize, spend } from './condition.js'
import { readFilters } from './filters.js'

const WHEN_REPEATED: Partial<Record<Operator, Operator>> = { '=': 'in', '!=': 'not in', '<>': 'not in', has: 'has any' }

interface Sent {
  readonly values: readonly unknown[]
  /** Whether the values arrived already split, so that a comma in one is text. */
  readonly isArray: boolean
}

/** Reads the values of one named filter's param. */
export function readNamedFilter(named: NamedFilter, sent: Sent, reading: FilterContext): Filter | undefined {
  if ('where' in named || 'sql' in named) {
    const value = parseValue(named, sent.values, reading.param)
    spend(reading, sent.values.length)
    if ('sql' in named) return { kind: 'plain-sql', name: reading.param, sql: (tools) => named.sql(value, tools) }
    return { kind: 'sql', name: reading.param, where: (group, tools) => named.where(group, value, tools) }
  }
  const filters =
    'schema' in named ? named.filter(parseValue(named, sent.values, reading.param)) : toCondition(named, sent)
  try {
    return readFilters(filters ?? [], { ...reading, trusted: true }, 'and')
  } catch (error) {
    // Only the values are the client's.
    if (!(error instanceof RequestError) || error.code === 'invalid_value' || error.code === 'limit_exceeded')
      throw error
    throw new ConfigError(`namedFilters.${reading.param}: ${error.message}`)
  }
}

function toCondition([field, spelling]: readonly [string, Operator], { values, isArray }: Sent): unknown[] {
  const operator = normalize(spelling) as Operator
  const { takes } = operators[operator]
  const [first] = values
  if (values.length > 1) return [field, WHEN_REPEATED[operator] ?? operator, values]
  if (takes !== 'list' && takes !== 'pair') return [field, operator, first]
  return [field, operator, typeof first === 'string' && !isArray ? first.split(',').map((item) => item.trim()) : values]
}

function fromText(value: unknown): unknown {
  if (typeof value !== 'string') return value
  const text = value.trim()
  if (text === 'true' || text === 'false') return text === 'true'
  // A longer integer would be rounded to another.
  const isNumber = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER
  return isNumber ? Number(text) : value
}

function parseValue(
  { schema }: Extract<NamedFilter, { schema: unknown }>,
  values: readonly unknown[],
  param: string,
): unknown {
  const given = values.length > 1 ? values : values[0]
  function parse(all: readonly unknown[]) {
    const result = schema.safeParse(all.length > 1 ? all : all[0])
    // A schema for a list must also take a param that was sent once.
    const wantsList = result.error?.issues.some((issue) => issue.code === 'invalid_type' && issue.expected === 'array')
    return wantsList ? schema.safeParse(all) : result
  }
  let result = parse(values)
  // A query string holds only text, so a schema that refuses that is offered the booleans and numbers that it spells.
  const typed = values.map(fromText)
  if (!result.success && typed.some((value, i) => value !== values[i])) {
    const again = parse(typed)
    if (again.success || result.error.issues[0]?.code === 'invalid_type') result = again
  }
  if (result.success) return result.data
  throw new RequestError(
    'invalid_value',
    param,
    `"${param}" cannot be ${show(given)}: ${sentence(result.error.issues[0]?.message)}`,
  )
}
