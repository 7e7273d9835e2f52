import { readFileSync } from 'node:fs'

/** The fenced code blocks of a Markdown file. */
export const samplesIn = (file) =>
  Array.from(readFileSync(file, 'utf8').matchAll(/^```(\w+)\n([\s\S]*?)^```/gm), ([, language, code]) => ({
    language,
    code,
  }))

/** The one sample of a file that holds `marker`. */
export function sample(file, marker) {
  const found = samplesIn(file).filter(({ code }) => code.includes(marker))
  if (found.length !== 1) throw new Error(`${file} has ${found.length} samples with ${marker}`)
  return found[0].code
}
