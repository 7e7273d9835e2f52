import { expect, test } from 'vitest'
import { analyze, isRandom } from '../../src/sql-text/analysis.js'

test.each([
  ['select lower(name), count(*) from item where id in (1, 2)', 'immutable'],
  ['select \'random()\', "current_date" from item -- rand()', 'immutable'],
  ['select * from item where added < now()', 'stable'],
  ['select * from item where added < CURRENT_DATE', 'stable'],
  ['select price_of(id), now() from item', 'unknown'],
  ['select "lower"(name) from item', 'unknown'],
  ['select * from item where id > @least', 'unknown'],
  ['select next value for ticket', 'unknown'],
  ["select 'a\\', random() -- '", 'volatile'],
  ["select 'a\\'', random(), 'b'", 'unknown'],
  ['select $$text$$', 'unknown'],
  ['select 1 /*! , rand() */', 'unknown'],
  ['select price_of(id), RANDOM () from item', 'volatile'],
  ['select * from item where id in (select abs(rand()))', 'volatile'],
  ['select @n := @n + 1 from item', 'volatile'],
  ['select @1', 'unknown'],
  ['select * from t where tags @? ?', 'immutable'],
  ["select 1 -- a\u2028'\n, random(), 'a'", 'volatile'],
  ['select * from t where id in (?, ?, random(), ?)', 'volatile'],
])('%j is %s', (sql, volatility) => expect(analyze(sql).volatility).toBe(volatility))

test.each([
  'select * from item join maker on maker.id = item.maker_id',
  'select (select count(*) from review) as reviews from item',
  'select * from item where id in (select id from sale limit 3)',
  'select "group", \'limit\' from item',
])('each row stands alone in %s', (sql) => expect(analyze(sql).isRowByRow).toBe(true))

test.each([
  'select distinct shelf from item',
  'select shelf from item group by shelf',
  'select coalesce(max(id), 0) from item',
  'select row_number() over () from item',
  'select id from item union select id from maker',
  'select * from item for update',
  'select * from (select * from item limit 3) few',
  'with few as (select * from item limit 3) select * from few',
])('rows depend on each other in %s', (sql) => expect(analyze(sql).isRowByRow).toBe(false))

test.each([
  ['select * from item limit 3', { hasLimit: true, hasSubquery: false }],
  ['select abs((select 1 limit 1))', { hasLimit: false, hasSubquery: true }],
  ["select '(select 1) limit 1'", { hasLimit: false, hasSubquery: false }],
])('%s has %j', (sql, expected) => expect(analyze(sql)).toMatchObject(expected))

test.each([
  ['abs(random())', true],
  ['rand()', true],
  ['rand(7)', false],
  ['rand(7) + rand()', true],
  ['random', false],
])('whether %s draws new values is %s', (sql, expected) => expect(isRandom(sql)).toBe(expected))

test('lists of any number of values share one remembered answer', () => {
  const among = (count) => analyze(`select * from t where id in (${Array(count).fill('?').join(', ')})`)
  expect(among(30_000)).toBe(among(2))
})
