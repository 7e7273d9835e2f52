import type { Field, FieldType } from '../core/field.js'
import type { ConditionOptions, Filter, Operator, Pattern, Sign } from '../core/filter.js'
import type { LikeOptions } from '../core/options.js'
import type { Span } from '../fields/codec.js'
import { APOSTROPHES } from '../text/letters.js'
import { and, not, or } from './ast.js'

/** What an operator takes, and the filter it stands for. `onNull` is that filter when its value is `null`. */
type OperatorRule = { onNull?(field: Field): Filter } & (
  | { takes: 'value' | 'truth'; build(field: Field, value: Span): Filter }
  | { takes: 'pair'; build(field: Field, low: Span, high: Span): Filter }
  | { takes: 'list'; build(field: Field, values: readonly Span[]): Filter }
  | { takes: 'text'; build(field: Field, text: string, like: TextOptions): Filter }
)

type Anchor = 'start' | 'end' | 'any' | 'whole'

const isNull = (field: Field): Filter => ({ kind: 'null', field })

const compare = (field: Field, sign: Sign, span: Span): Filter => ({
  kind: 'compare',
  field,
  sign,
  value: sign === '<=' || sign === '>' ? span.to : span.from,
})

const between = (field: Field, low: Span, high: Span) => and([compare(field, '>=', low), compare(field, '<=', high)])

const isPoint = (span: Span) => span.from === span.to

const equals = (field: Field, span: Span) => (isPoint(span) ? compare(field, '=', span) : between(field, span, span))

const among = (field: Field, spans: readonly Span[]): Filter =>
  spans.every(isPoint)
    ? { kind: 'in', field, values: spans.map((span) => span.from) }
    : or(spans.map((span) => equals(field, span)))

const comparison = (sign: Sign): OperatorRule => ({
  takes: 'value',
  build: (field, span) => compare(field, sign, span),
})

/** How text is matched: as a list's `like` option says, or a protocol's condition. */
export type TextOptions = LikeOptions & ConditionOptions & Pick<Pattern, 'atWordStart' | 'anyApostrophe' | 'amongMany'>

/** Matches text at the start, at the end, anywhere, or as the whole value. */
export function matching(field: Field, text: string, at: Anchor, like: TextOptions): Filter {
  // Text pasted from macOS may spell é as e and an accent, where stored text nearly always has one character.
  const spellings = new Set(like.ignoreAccents ? [text.normalize()] : [text, text.normalize()])
  return or([...spellings].map((spelling) => matchingExactly(field, spelling, at, like)))
}

function matchingExactly(field: Field, text: string, at: Anchor, like: TextOptions): Filter {
  // Databases write a time with a space where JSON has a T.
  const typed = field.type === 'datetime' ? text.replace(/(?<=^|\d)T(?=\d|$)/i, ' ') : text
  const words = like.smart ? typed.trim().split(/\s+/) : [typed]
  const open = (end: Anchor) => (at === end || at === 'whole' ? [] : [''])
  const { caseSensitive = false, ignoreAccents, trim, wrap, atWordStart, amongMany } = like
  const anyApostrophe = like.anyApostrophe && !wrap && APOSTROPHES.some((one) => text.includes(one))
  const pattern = { pieces: [...open('start'), ...words, ...open('end')], caseSensitive, wrap }
  return {
    kind: 'match',
    field,
    pattern: {
      ...pattern,
      ...(ignoreAccents && { ignoreAccents }),
      ...(trim && { trim }),
      ...(atWordStart && { atWordStart }),
      ...(amongMany && { amongMany }),
      ...(anyApostrophe && { anyApostrophe }),
    },
  }
}

const text = (at: Anchor, forced?: LikeOptions): OperatorRule => ({
  takes: 'text',
  build: (field, value, like) => matching(field, value, at, { ...like, ...forced }),
})

function negated({ takes, build, onNull }: OperatorRule): OperatorRule {
  const inner = build as (...values: unknown[]) => Filter
  return {
    takes,
    build: (...values: unknown[]) => not(inner(...values)),
    onNull: onNull && ((field) => not(onNull(field))),
  }
}

const equal: OperatorRule = { takes: 'value', build: equals, onNull: isNull }
const oneOf: OperatorRule = { takes: 'list', build: among }
const range: OperatorRule = { takes: 'pair', build: between }
const is: OperatorRule = {
  takes: 'truth',
  build: (field, span) => and([not(isNull(field)), equals(field, span)]),
  onNull: isNull,
}
const has = (field: Field, spans: readonly Span[], all: boolean): Filter => ({
  kind: 'has',
  field,
  values: [...new Set(spans.map((span) => span.from))],
  all,
})
const ilike = text('any', { caseSensitive: false })

/** Each operator, in terms of the few conditions that every source can test. */
export const operators: Readonly<Record<Operator, OperatorRule>> = {
  '=': equal,
  '!=': negated(equal),
  '<>': negated(equal),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  in: oneOf,
  'not in': negated(oneOf),
  between: range,
  'not between': negated(range),
  is,
  'is not': negated(is),
  like: text('any'),
  'not like': negated(text('any')),
  ilike,
  'not ilike': negated(ilike),
  'starts with': text('start'),
  'ends with': text('end'),
  has: { takes: 'value', build: (field, span) => has(field, [span], true) },
  'has any': { takes: 'list', build: (field, spans) => has(field, spans, false) },
  'has all': { takes: 'list', build: (field, spans) => has(field, spans, true) },
}

export const OPERATORS = Object.keys(operators) as Operator[]

const NULL_TESTS: readonly Operator[] = ['is', 'is not']
const FOR_ARRAYS: readonly Operator[] = ['has', 'has any', 'has all', ...NULL_TESTS]
const FOR_SCALARS = OPERATORS.filter((operator) => !operator.startsWith('has'))

/** The operators that make sense for a type. */
export const operatorsFor = (type: FieldType): readonly Operator[] =>
  type === 'json' ? NULL_TESTS : type === 'array' ? FOR_ARRAYS : FOR_SCALARS

/** An equality on text that follows a protocol's options rather than the column's collation; `undefined` for any other test. */
export function asText(operator: Operator, { type }: Field, options: ConditionOptions): OperatorRule | undefined {
  const { caseSensitive, ignoreAccents, trim } = options
  if ((type !== 'string' && type !== 'enum') || (caseSensitive === undefined && !ignoreAccents && !trim))
    return undefined
  const whole = (field: Field, spans: readonly Span[]) => {
    // An empty OR would not name the field, so its facet could not leave the condition out.
    if (spans.length === 0) return among(field, spans)
    const exact = or(spans.map((span) => matchingExactly(field, String(span.from), 'whole', options)))
    // What is equal letter for letter is equal under any collation, so the column's index can narrow.
    return caseSensitive && !ignoreAccents && !trim ? and([among(field, spans), exact]) : exact
  }
  const one: OperatorRule = { takes: 'value', build: (field, span) => whole(field, [span]), onNull: isNull }
  const several: OperatorRule = { takes: 'list', build: whole }
  const rules = { '=': one, '!=': negated(one), '<>': negated(one), in: several, 'not in': negated(several) }
  return rules[operator as keyof typeof rules]
}
