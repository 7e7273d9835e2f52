import { expect, test } from 'vitest'
import { analyze } from '../../src/sql-text/analysis.js'

test.each([
  ['select @1', 'unknown'],
  ['select * from t where tags @? ?', 'immutable'],
  ["select 1 -- a\u2028'\n, random(), 'a'", 'volatile'],
  ['select * from t where id in (?, ?, random(), ?)', 'volatile'],
])('%j is %s', (text, volatility) => {
  expect(analyze(text).volatility).toBe(volatility)
})

test('lists of any number of values share one remembered answer', () => {
  const among = (count) => analyze(`select * from t where id in (${Array(count).fill('?').join(', ')})`)
  expect(among(30_000)).toBe(among(2))
})
