import { defineList, fromArray } from 'pagewright'
import { expect, test } from 'vitest'
import { serveOnEachFramework } from '../support/frameworks.js'
import { products } from '../support/shop.js'

const list = defineList({ fields: { id: 'integer' }, baseUrl: '/store/' })

test.each(await serveOnEachFramework({ '/all': [list, () => fromArray(products)] }))(
  'on %s, links start with a baseUrl that is a path',
  async (_, origin) => {
    expect((await fetch(`${origin}/all?size=2`)).headers.get('link')).toContain(
      '</store/all?size=2&page=1>; rel="next"',
    )
  },
)

test.each(['store', '//store', '/\\store', '/store?a=1', '/my store'])('the baseUrl %s is refused', (baseUrl) => {
  expect(() => list.with({ baseUrl })).toThrow(/baseUrl: expected/)
})
