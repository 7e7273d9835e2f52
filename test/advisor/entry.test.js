import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, test } from 'vitest'

test('the main entry loads neither the advisor nor the command', () => {
  const loaded = new Set(['src/index.ts'])
  for (const file of loaded)
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from |import[ (])'(\.[^']+)\.js'/g))
      loaded.add(posix.join(posix.dirname(file), `${path}.ts`))
  expect(loaded).toContain('src/paginate.ts')
  expect([...loaded].filter((file) => /^src\/(advisor|command)\//.test(file))).toEqual([])
})
