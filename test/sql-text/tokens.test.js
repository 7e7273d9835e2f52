import { expect, test } from 'vitest'
import { conjuncts, flatten, gistOf, pathOf, split, tokenize } from '../../src/sql-text/tokens.js'

const described = (sql, options) => tokenize(sql, options).map(({ kind, text }) => `${kind} ${text}`)
const written = (tokens) =>
  flatten(tokens)
    .map(({ text }) => text)
    .join(' ')

test.each([
  ['words are put in lowercase', 'SELECT Größe', ['word select', 'word größe']],
  ['quoted names keep their case', '"Order" `Line`', ['quoted Order', 'quoted Line']],
  ['a doubled quote stands for one', `'it''s' "a""b"`, ["value it's", 'quoted a"b']],
  ['numbers, placeholders and booleans are values', '1.5 ? true', ['value 1.5', 'value ?', 'value true']],
  ['a name may begin with a digit', '2fa', ['word 2fa']],
  ['an operator may have two characters', ':: <= <> :=', ['symbol ::', 'symbol <=', 'symbol <>', 'symbol :=']],
  ['comments are dropped', "a -- it's (\n/* b\n) */ c", ['word a', 'word c']],
  ['a string may hold brackets and comment marks', "'( -- /*' a", ['value ( -- /*', 'word a']],
  ['an escaped question mark in a name is a plain one', '"why\\?"', ['quoted why?']],
  ['a stray closing bracket is a symbol', 'a)', ['word a', 'symbol )']],
])('%s', (_, sql, expected) => expect(described(sql)).toEqual(expected))

test('a backslash escapes a quote only when asked to', () => {
  expect(described("'a\\' b")).toEqual(['value a\\', 'word b'])
  expect(described("'a\\' b'", 'mysql')).toEqual(["value a\\' b"])
})

test('brackets are one token, which knows its place and what it holds', () => {
  const sql = "f(a, (')')) b"
  const [, brackets, after] = tokenize(sql)
  expect(sql.slice(brackets.start, brackets.end)).toBe("(a, (')'))")
  expect(brackets.inside.map(({ kind }) => kind)).toEqual(['word', 'symbol', 'brackets'])
  expect(after.text).toBe('b')
})

test('a bracket that is never closed runs to the end', () => {
  expect(tokenize('(a b')).toMatchObject([{ start: 0, end: 4, inside: [{ text: 'a' }, { text: 'b' }] }])
})

test('a separator splits nothing within brackets or strings', () => {
  expect(split(tokenize("a, f(b, c), ','"), ',').map(written)).toEqual(['a', 'f b , c', ','])
})

test.each([
  ['shop."Item".id', ['shop', 'Item', 'id']],
  ['item.*', ['item', '*']],
  ['item.', undefined],
  ['a + b', undefined],
  ['null', undefined],
])('the path of %s is %j', (sql, path) => expect(pathOf(tokenize(sql))).toEqual(path))

test.each([
  ['(a = 1 and (b and c))', ['a = 1', 'b', 'c']],
  ['a and (b or c)', ['a', 'b or c']],
  ['a and b or c', ['a and b or c']],
  ['case when a and b then c end', ['case when a and b then c end']],
])('%s requires each of %j', (sql, parts) => expect(conjuncts(tokenize(sql)).map(written)).toEqual(parts))

test("a catalogue's casts, brackets and quotes do not change an expression's gist", () => {
  const gist = (sql) => gistOf(tokenize(sql))
  expect(gist('lower(("title")::text)')).toBe(gist('LOWER(title)'))
  expect(gist('upper(title)')).not.toBe(gist('lower(title)'))
})
