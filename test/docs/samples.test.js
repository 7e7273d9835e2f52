import { execSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { sample, samplesIn } from '../support/docs.js'
import { launch } from '../support/servers.js'

const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const samples = (language) =>
  PAGES.flatMap((page) =>
    samplesIn(page)
      .filter((one) => one.language === language)
      .map(({ code }) => ({ page, code })),
  )

test('every TypeScript sample compiles against the built package', () => {
  const folder = '.scratch/samples'
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  for (const [i, { page, code }] of samples('ts').entries())
    writeFileSync(`${folder}/${basename(page, '.md')}-${i}.ts`, `${code}\nexport {}`)
  const config = {
    extends: '../../test/types/tsconfig.json',
    compilerOptions: { rootDir: '../..', declaration: false },
    include: ['.', '../../test/docs/globals.d.ts'],
  }
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify(config))
  const { stdout, status } = spawnSync('npx', ['tsc', '-p', folder], { encoding: 'utf8' })
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 })
})

test('every JavaScript sample is one that the browser tests run', () => {
  const tests = readdirSync('test', { recursive: true })
    .filter((file) => /\.test\.jsx?$/.test(file))
    .map((file) => readFileSync(join('test', file), 'utf8'))
  const asked = Array.from(
    tests.join('\n').matchAll(/sample\(\s*'(docs\/.+?|README\.md)',\s*(["'])(.+?)\2,?\s*\)/g),
    ([, page, , marker]) => sample(page, marker),
  )
  expect([...samples('js'), ...samples('jsx')].filter(({ code }) => !asked.includes(code))).toEqual([])
})

test.each(samples('json'))('a JSON sample in $page parses', ({ code }) => {
  expect(JSON.parse(code)).toBeTypeOf('object')
})

test('the curl sample finds São Paulo', async () => {
  const { host } = new URL(await launch('demo/start.js'))
  const { items } = JSON.parse(
    execSync(sample('docs/requests.md', 'curl').replace('localhost:3000', host), { stdio: 'pipe' }),
  )
  expect(items[0].name).toBe('São Paulo')
})

test.each(PAGES.filter((page) => page !== 'CONTRIBUTING.md'))('the tables in %s fit in 120 columns', (page) => {
  const rows = readFileSync(page, 'utf8').match(/^\|.*/gm) ?? []
  expect(rows.filter((row) => row.length > 120)).toEqual([])
})

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    Array.from(readFileSync(file, 'utf8').matchAll(/^#+ (.+)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = Array.from(readFileSync(page, 'utf8').matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)).filter(
    ([, path, anchor]) => {
      const file = path ? join(dirname(page), path) : page
      return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor))
    },
  )
  expect(broken.map(([link]) => link)).toEqual([])
})
