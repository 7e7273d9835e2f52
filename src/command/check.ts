import { LEVELS } from '../advisor/findings.js'
import { type AdviceOptions, adviseList, type Finding } from '../advisor/index.js'
import type { Knex } from '../core/knex.js'
import type { List } from '../core/list.js'
import type { Query } from '../core/relation.js'
import { isRecord } from '../util/values.js'
import { importPath, loading } from './project.js'

/** What was found in all of a module's lists. */
export interface Checked {
  lists: string[]
  findings: (Finding & { list: string; level: string })[]
  up: string[]
  down: string[]
}

type Entry = AdviceOptions & { query: Query; list: List }

const EXAMPLE = "export const lists = (db) => ({ tracks: { query: db('track'), list: tracks } })"

async function entriesOf(db: Knex, file: string): Promise<[string, Entry][]> {
  const module = await loading(file, importPath)
  const lists = module.lists ?? Object(module.default).lists
  const given: unknown = typeof lists === 'function' ? await lists(db) : undefined
  const entries = isRecord(given) ? Object.entries(given) : []
  if (entries.length === 0) throw new Error(`${file} must name its lists and their queries: ${EXAMPLE}`)
  for (const [name, entry] of entries)
    if (!isRecord(entry) || !entry.query || !entry.list)
      throw new Error(`${file}: "${name}" needs a query and a list: ${EXAMPLE}`)
  return entries as [string, Entry][]
}

/** A missing full-text index breaks a list, where other indexes only make it faster. The migration mends that. */
function levelOf({ code, message }: Finding, isMigrating: boolean): string {
  const breaksSearch = code === 'unindexed_search' && message.includes('every search fails')
  return breaksSearch && !isMigrating ? 'error' : LEVELS[code]
}

export async function checkModule(db: Knex, file: string, isMigrating: boolean): Promise<Checked> {
  const all: Checked = { lists: [], findings: [], up: [], down: [] }
  for (const [name, { query, list, ...options }] of await entriesOf(db, file)) {
    const { findings, up, down } = await adviseList(query, list, options).catch((cause) => {
      throw new Error(`The list "${name}" could not be checked:`, { cause })
    })
    all.lists.push(name)
    all.findings.push(...findings.map((finding) => ({ list: name, level: levelOf(finding, isMigrating), ...finding })))
    // Two lists may want the same index or extension. The first makes it, and is the last to be undone.
    all.up.push(...up.filter((statement) => !all.up.includes(statement)))
    all.down.unshift(...down.filter((statement) => !all.down.includes(statement) || /if not exists/.test(statement)))
  }
  return all
}

export const hasErrors = ({ findings }: Checked): boolean => findings.some(({ level }) => level === 'error')

export function reportOf({ lists, findings, up }: Checked, migration: string | undefined): string {
  const lines = lists.flatMap((name) => {
    const own = findings.filter(({ list }) => list === name)
    if (own.length === 0) return [`${name}: ok`]
    return [`${name}:`, ...own.map(({ level, code, field, message }) => `  ${level} ${code} (${field}): ${message}`)]
  })
  if (migration) lines.push('', `Wrote ${migration}. Read it, then run npx knex migrate:latest.`)
  else if (up.length > 0) lines.push('', 'Add --migration to write the missing indexes as a Knex migration.')
  return `${lines.join('\n')}\n`
}
