import { describe, expect, test } from 'vitest'
import { DIALECTS } from '../../../src/dialects/index.ts'
import { describeText, toNative } from '../../../src/sources/plain/describe.ts'

const read = (dialect, text, values = []) => describeText({ text, values, driver: { dialect: DIALECTS[dialect] } })

describe('isSimpleSelect', () => {
  test.each([
    ['postgres', 'select * from s.t a left join u on u.id = a.id where a.x = 1 order by id;'],
    ['postgres', '(select * from t)'],
    ['sqlite', 'with a as (select * from t) select * from a join (select * from u) b using (id)'],
    ['sqlite', 'select * from t where id in (select id from u group by id)'],
    ['mariadb', "select * from t -- it's no group by"],
  ])('holds on %s for %s', (dialect, text) => expect(read(dialect, text).isSimpleSelect).toBe(true))

  test.each([
    ['postgres', 'select distinct a from t'],
    ['postgres', 'select count(*) from t'],
    ['postgres', 'select id, row_number() over () from t'],
    ['postgres', 'select * from t union select * from u'],
    ['postgres', 'select * from t join (select * from u limit 3) x using (id)'],
    ['postgres', 'select * from t, (select * from u for update) x'],
    ['postgres', 'select * from t join (select max(id) id from u) x using (id)'],
    ['postgres', 'select * from t, lateral (select * from u) x'],
    ['postgres', 'select * from t tablesample system (10)'],
    ['postgres', 'select * from pg_catalog.lower($$a$$)'],
    ['postgres', 'select * from t where random() < 0.5'],
    ['postgres', 'select * from t where mine(id)'],
    ['postgres', 'select * from t fetch first row only'],
    ['postgres', 'values (1)'],
    ['sqlite', 'with recursive n(i) as (select 1 union all select i + 1 from n) select * from n'],
    ['mariadb', "select a from t #it's\n group by a having a <> 'x'"],
    ['mariadb', 'select @n := @n + 1 from t'],
    ['mariadb', 'select * from t lock in share mode'],
  ])('fails on %s for %s', (dialect, text) => expect(read(dialect, text).isSimpleSelect).toBe(false))
})

test.each([
  ['sqlite', 'limit ? offset ?', [5, 2], { limit: 5, offset: 2 }],
  ['sqlite', 'limit ? offset 2', [-1], { limit: 'sql', offset: 2 }],
  ['sqlite', 'limit 1 + 1', [], { limit: 'sql' }],
  ['mariadb', 'limit 10, ?', [5], { limit: 5, offset: 10 }],
  ['postgres', 'offset $2 limit $1', [5, 2], { limit: 5, offset: 2 }],
  ['postgres', 'limit $1', [null], { limit: 'sql' }],
  ['postgres', 'offset abs(-2)', [], { limit: 'sql' }],
  ['postgres', 'for update limit 3', [], { limit: 3 }],
  ['postgres', 'offset 2 rows fetch next 3 rows only', [], { limit: 3, offset: 2 }],
  ['postgres', 'fetch first 3 rows with ties', [], { limit: 'sql' }],
])('%s: "%s" bounds the base, which keeps its order', (dialect, tail, values, bounds) => {
  const base = read(dialect, `select * from t order by id ${tail}`, values)
  expect(base.bounds).toEqual(bounds)
  expect(base.unlocked.text).toContain('order by id')
  expect(base.unlocked.bindings).toHaveLength(values.length)
})

test.each([
  ['sqlite', 'select t.limit, offset, [limit], 1 as "order" from t where offset > 1'],
  ['postgres', 'select * from t where lock in (1, 2)'],
  ['postgres', 'select * from t /* a /* b */ limit 5 */ where a = 1'],
  ['mariadb', 'select * from t force index for order by (i) where shop = @limit'],
])('%s: no clause is cut from %s', (dialect, text) => {
  const base = read(dialect, text)
  expect([base.unlocked.text, base.bounds, base.lock, base.orderBy()]).toEqual([text, undefined, undefined, []])
})

test.each([
  ['for update', { mode: 'for update', namesTables: false }],
  ['for no key update of t skip locked', { mode: 'for no key update', wait: 'skip locked', namesTables: true }],
  ['for share of "nowait"', { mode: 'for share', namesTables: true }],
])('"%s" is left out of a count, and follows the bounds of a page', (tail, lock) => {
  const base = read('postgres', `select * from t order by id ${tail} -- last`)
  expect([base.lock, base.unlocked.text]).toEqual([lock, 'select * from t'])
  expect(base.withBounds(1, 2).text).toMatch(new RegExp(`order by id limit .+ ${tail}$`))
})

test.each([
  [
    'postgres',
    'select * from t order by T.Id desc nulls last, "Up"',
    [{ column: 't.id', descending: true, nulls: 'last' }, { column: 'Up' }],
  ],
  ['sqlite', 'select * from t ORDER BY madeAt DESC', [{ column: 'madeAt', descending: true }]],
  ['sqlite', "select a, b c from t order by 2, '1'", [{ column: 'c' }, { column: undefined }]],
  ['sqlite', 'select *, b from t order by 2, a collate nocase, -a', Array(3).fill({ column: undefined })],
])('%s: the order of %s', (dialect, text, terms) => expect(read(dialect, text).orderBy()).toMatchObject(terms))

test('columns have the names that the database gives them', () => {
  const list =
    'Id, -score score, t.a b, x::text, cast(t.y as text), 1 as "a b", a and b, case when a then b end, z collate "C"'
  const names = read('postgres', `select ${list} from t`)
    .columns()
    .map(({ name }) => name)
  expect(names).toEqual(['id', 'score', 'b', 'x', 'y', 'a b', undefined, undefined, 'z'])
})

test.each([
  ['mariadb', 'select * from Shop.Track', { table: 'Shop.Track', hasOneTable: true }],
  ['postgres', 'select * from Track', { table: 'track' }],
  ['postgres', 'with t as (select 1) select * from t', { table: undefined }],
  ['postgres', 'select * from a union select * from b', { table: undefined, hasOneTable: false, isCompound: true }],
  ['postgres', 'select * from (a join b using (id))', { hasOneTable: false, hasJoins: true }],
])('%s: the tables of %s', (dialect, text, facts) => expect(read(dialect, text)).toMatchObject(facts))

test.each([
  ['postgres', 'select 1; select 2', /several statements/],
  ['postgres', 'delete from t returning *', /no plain select/],
  ['postgres', 'with d as (delete from t returning *) select * from d', /no plain select/],
  ['postgres', 'with a as (select 1) insert into t select * from a', /no plain select/],
  ['sqlite', 'with a as (select 1) update t set b = 1 returning *', /no plain select/],
  ['postgres', 'select * into u from t', /no plain select/],
  ['postgres', '-- empty', /no plain select/],
  ['postgres', 'select 1) a, (select 2', /bracket/],
  ['mariadb', 'select * from t /*! where shop = 1 */', /comment/],
])('%s: %s is refused', (dialect, text, message) => expect(() => read(dialect, text)).toThrow(message))

test('values follow their clauses when the order is dropped', () => {
  const { subquery, driver } = read('postgres', 'select * from t where a = $2 and b = $2 order by c <-> $1', ['x', 'y'])
  expect(toNative(subquery, driver.dialect)).toEqual({
    text: 'select * from t where a = $1 and b = $1',
    bindings: ['y'],
  })
})
