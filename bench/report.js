// Prints each table of results and, under `--write`, puts it between its markers in the docs: `<!-- name -->` and `<!-- end -->`.
import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

export const writes = process.argv.includes('--write')

const PAGES = ['README.md', 'docs/measurements.md'].map((path) => fileURLToPath(new URL(`../${path}`, import.meta.url)))

export function report(name, content) {
  console.log(`\n## ${name}\n\n${content}`)
  if (!writes) return
  const section = new RegExp(`(<!-- ${name} -->\\n)[^]*?(<!-- end -->)`)
  for (const page of PAGES)
    writeFileSync(
      page,
      readFileSync(page, 'utf8').replace(section, (_, start, end) => `${start}${content}\n${end}`),
    )
  execFileSync('npx', ['--no', 'biome', 'format', '--write', ...PAGES])
}
