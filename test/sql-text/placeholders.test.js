import { expect, test } from 'vitest'
import {
  fromNamed,
  fromNumbered,
  fromPositional,
  toNumbered,
  withPlainValues,
} from '../../src/sql-text/placeholders.ts'

const fail = (problem) => new Error(problem)

test.each([
  ['select $1, $2, $1', [1, 2]],
  [`select data ? 'a', data ?| $1, '?', '\\?', "$2?", $$ $3 ? $$, $a$ ' $a$, E'\\' $4', a$1 -- $5 ?`, [['b']]],
  ['select /* /* $2 */ $3 */ $1::int', [1]],
  ['select $1', [{ sharedParameter: 1, other: 2 }]],
])('%s reaches PostgreSQL unchanged', (text, bindings) => {
  expect(toNumbered(fromNumbered(text, bindings, fail))).toEqual({ text, bindings })
})

test('a repeated parameter is repeated for a library that numbers its own', () => {
  expect(withPlainValues(fromNumbered('$2, $1, $2', ['a', 'b'], fail)).bindings).toEqual(['b', 'a', 'b'])
})

test.each([
  ['standard', `:Shop, @b, $c, :Shop, ':x' -- :y`, { Shop: 1, '@b': 2, c: 3 }, `?, ?, ?, ?, ':x' -- :y`, [1, 2, 3, 1]],
  ['standard', '?2, ?1, ?2', ['a', 'b'], '?, ?, ?', ['b', 'a', 'b']],
  ['standard', `?, '$.a', (?)`, [1, 2], `?, '$.a', (?)`, [1, 2]],
  ['mysql', `@n := :a, in (:b), 'it\\'s :c'`, { a: 1, b: [2] }, `@n := ?, in (?), 'it\\'s :c'`, [1, [2]]],
])('%s: the names in %s become positions', (lexing, given, values, text, bindings) => {
  expect(fromNamed(given, values, lexing, fail)).toEqual({ text, bindings })
})

test.each([
  [() => fromNumbered('$2', [1], fail), 'has $2, but 1 values'],
  [() => fromNumbered('$0', [], fail), 'has $0'],
  [() => fromNumbered('$2', [1, 2], fail), 'no $1'],
  [() => fromPositional("?, '?' # ?", [1, 2], 'mysql', fail), 'has 1 placeholders'],
  [() => fromNamed(':toString', {}, 'mysql', fail), 'has :toString, but no value'],
  [() => fromNamed(':length', [1], 'standard', fail), 'has :length, but no value'],
  [() => fromNamed(':a, ?', { a: 1 }, 'standard', fail), 'bare ?'],
  [() => fromNamed('$1', { 1: 1 }, 'postgres', fail), 'as an array'],
])('values that do not fit are refused: %#', (read, message) => expect(read).toThrow(message))
