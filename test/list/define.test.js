import { ConfigError, defineList } from 'pagewright'
import { expect, test } from 'vitest'

const fields = { id: 'integer', name: 'string' }

test.each([
  [{ fields: undefined }, /declare at least the key/],
  [{ fields: { id: 'int' } }, /fields\.id.*Allowed: string, integer/],
  [{ fields: { name: 'string' } }, /key: "id" is not declared/],
  [{ fields: { id: { type: 'integer', nullable: true } } }, /key cannot be nullable/],
  [{ fields: { ...fields, 'maker.name': 'string' } }, /`column`/],
  [{ maxsize: 5 }, /Did you mean "maxSize"/],
  [{ search: ['nme'] }, /search:.*Did you mean "name"/],
  [{ defaultSort: '-nme' }, /defaultSort:.*Did you mean "name"/],
  [{ defaultSize: 50, maxSize: 20 }, /Raise maxSize/],
  [{ timeZone: 'Mars/Olympus' }, /IANA/],
  [{ like: { wrap: 'drop table x;' } }, /SQL function/],
  [{ namedFilters: { q: ['name', 'contains'] } }, /namedFilters\.q/],
  [{ namedFilters: { size: ['id', '='] } }, /built-in param/],
  [{ params: { size: 'n', page: 'n' } }, /two meanings/],
])('%j is a ConfigError', (options, message) => {
  const define = () => defineList({ fields, ...options })
  expect(define).toThrow(ConfigError)
  expect(define).toThrow(message)
})

test('with() replaces each option whole and leaves the list alone', () => {
  const list = defineList({ fields, maxSize: 50, limits: { nesting: 2, values: 5 } })
  const variant = list.with({ limits: { values: 9 } })
  expect([variant.maxSize, variant.limits.nesting, variant.limits.values, list.limits.values]).toEqual([50, 16, 9, 5])
})
