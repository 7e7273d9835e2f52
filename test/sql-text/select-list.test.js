import { expect, test } from 'vitest'
import { columnsIn, outline } from '../../src/sql-text/select-list.js'

test.each([
  ['coalesce((select max(id) from item), 0) as n', 'coalesce(§, 0) as n'],
  ['(select (select 1)) + (SELECT 2)', '§ + §'],
  ["(select ')') as a, '(select 1)'", "§ as a, '(select 1)'"],
  ['(price + 1) * 2', '(price + 1) * 2'],
])('the outline of %s is %s', (sql, expected) => expect(outline(sql, 'mysql')).toBe(expected))

test.each([
  ['item.id', { name: 'id', source: 'item.id' }],
  ['item.*', { name: '*', source: 'item.*' }],
  ['"item"."makerId" AS `maker`', { name: 'maker', source: 'item.makerId' }],
  ['price * 2 as twice', { name: 'twice', text: 'price * 2 as twice' }],
  ['(select a, b from item) as pair', { name: 'pair', text: '§ as pair' }],
  ['cast(id as text)', { text: 'cast(id as text)' }],
  ['1 as one', { name: 'one', text: '1 as one' }],
])('%s is read as %j', (sql, column) => expect(columnsIn(sql, 'mysql')).toEqual([column]))

test('only a comma outside brackets, strings and comments begins a column', () => {
  const columns = columnsIn("coalesce(a, b) as c, 'd\\', e' as f, /* g, */ h", 'mysql')
  expect(columns.map(({ name }) => name)).toEqual(['c', 'f', 'h'])
})
