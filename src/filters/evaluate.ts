import { ConfigError } from '../core/errors.js'
import type { Field, Json, Value } from '../core/field.js'
import type { Condition, Filter, Pattern, RelatedFilter, Relevance, Sign } from '../core/filter.js'
import type { Relation } from '../core/relation.js'
import { codecOf, isUnixTime } from '../fields/index.js'
import { localText } from '../fields/times.js'
import { storedZoneOf } from '../fields/zones.js'
import { folded } from '../text/text-set.js'
import { beginsWord } from '../text/words.js'
import { asTextList, type TextList } from './text-list.js'

/** The row that a filter is tested on. */
export interface Subject {
  value(field: Field): Json
  related(relation: Relation): readonly Subject[]
}

/** What a `one` relation reads as when there is no such row. */
export const MISSING: Subject = { value: () => null, related: () => [] }

/** SQL's three values: `null` is unknown. */
type Truth = boolean | null

const holds: Readonly<Record<Sign, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
}

/** Tests a filter in memory, as SQL would. */
export function evaluate(filter: Filter, subject: Subject): Truth {
  switch (filter.kind) {
    case 'not': {
      const truth = evaluate(filter.filter, subject)
      return truth === null ? null : !truth
    }
    case 'and':
    case 'or': {
      const list = asTextList(filter)
      if (list) return isListed(subject.value(list.field), list)
      const decisive = filter.kind === 'or'
      let result: Truth = !decisive
      for (const part of filter.filters) {
        const truth = evaluate(part, subject)
        if (truth === decisive) return decisive
        if (truth === null) result = null
      }
      return result
    }
    case 'relation':
      return testRelated(filter, subject.related(filter.relation))
    case 'hint':
      return true
    case 'sql':
    case 'plain-sql':
      throw new ConfigError(
        `namedFilters.${filter.name} is SQL, which fromArray cannot run. Give it \`filter\` in place of \`${'sql' in filter ? 'sql' : 'where'}\`.`,
      )
    default:
      return test(filter, subject.value(filter.field))
  }
}

export function relevanceOf(relevance: Relevance, subject: Subject): number {
  return relevance.reduce((sum, { fields, weight }) => {
    const tests = fields.flat()
    const place = tests.findIndex((test) => evaluate(test, subject))
    return sum + weight * (place < 0 ? tests.length : place)
  }, 0)
}

function testRelated({ quantifier, filter }: RelatedFilter, rows: readonly Subject[]): Truth {
  if (quantifier === 'one') return evaluate(filter, rows[0] ?? MISSING)
  const passes = (row: Subject) => evaluate(filter, row) === true
  return quantifier === 'all' ? rows.every(passes) : rows.some(passes) === (quantifier === 'any')
}

function test(filter: Condition, held: Json): Truth {
  if (filter.kind === 'null') return held === null
  if (filter.kind === 'in' && filter.values.length === 0) return false
  if (held === null) return null
  const { type } = filter.field
  const timeZone = isUnixTime(filter.field) ? 'UTC' : storedZoneOf(filter.field)
  const { order } = codecOf(filter.field)
  const value = held as Value
  const elements = Array.isArray(held) ? held : []
  switch (filter.kind) {
    case 'compare':
      return holds[filter.sign](order(value, filter.value))
    case 'in':
      return filter.values.some((other) => order(value, other) === 0)
    case 'has':
      return filter.values[filter.all ? 'every' : 'some']((wanted) => elements.includes(wanted))
    case 'match':
      if (type === 'array') return elements.some((one) => one !== null && matches(String(one), filter.pattern))
      return matches(type === 'datetime' ? localText(value, timeZone) : String(value), filter.pattern)
  }
}

const trimmed = (text: string, trim?: boolean) => (trim ? text.replace(/^ +|(?<! ) +$/g, '') : text)

const isListed = (held: Json, { set, trim }: TextList): Truth =>
  held === null ? null : set.keys.has(folded(trimmed(String(held), trim), set))

function matches(subject: string, pattern: Pattern): boolean {
  const { pieces, trim, atWordStart } = pattern
  const text = folded(trimmed(subject, trim), pattern)
  const [head = '', ...rest] = pieces.map((piece) => folded(piece, pattern))
  if (atWordStart) return beginsWord(text, rest[0] ?? '')
  if (rest.length === 0) return text === head
  const tail = rest.pop() ?? ''
  if (!text.startsWith(head)) return false
  let at = head.length
  for (const piece of rest) {
    at = text.indexOf(piece, at)
    if (at < 0) return false
    at += piece.length
  }
  return text.length - tail.length >= at && text.endsWith(tail)
}
