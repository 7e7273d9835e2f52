import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const read = (file) => JSON.parse(readFileSync(file, 'utf8'))

test('the first install is light: 35 dev dependencies at most, and one compiled driver', () => {
  expect(Object.keys(read('package.json').devDependencies).length).toBeLessThanOrEqual(35)
  const withScripts = Object.entries(read('package-lock.json').packages)
    .filter(([, { hasInstallScript, optional }]) => hasInstallScript && !optional)
    .map(([path]) => path)
  // Scarf's script compiles nothing, and `scarfSettings` turns it off.
  expect(withScripts).toEqual(['node_modules/@scarf/scarf', 'node_modules/better-sqlite3'])
})

test.each(['package-lock.json', 'extras/package-lock.json'])('%s names no registry', (file) => {
  expect(Object.values(read(file).packages).filter(({ resolved }) => resolved)).toEqual([])
})
