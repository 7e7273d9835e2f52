import { examineList, type IsCheckedApart } from '../advisor/advise.js'
import { LEVELS } from '../advisor/findings.js'
import type { AdviceOptions, Finding } from '../advisor/index.js'
import type { List } from '../core/list.js'
import type { Query } from '../core/relation.js'
import { sourceOf } from '../sources/index.js'
import { type BaseQuery, isSqlSource } from '../sql/base-query.js'
import { isRecord } from '../util/values.js'
import type { Database } from './connect.js'
import { importPath, loading } from './project.js'

/** What was found in all of a module's lists. */
export interface Checked {
  lists: string[]
  findings: (Finding & { list: string; level: string })[]
  /** As `knex.raw` takes them. */
  up: string[]
  down: string[]
  /** The first list's base, which tells what database the statements are for. */
  base: BaseQuery
}

type Entry = AdviceOptions & { query: Query; list: List }

async function entriesOf({ client, hasKnex }: Database, file: string): Promise<[string, Entry][]> {
  const query = hasKnex ? "db('track')" : "fromSql(db, 'select * from track')"
  const example = `export const lists = (db) => ({ tracks: { query: ${query}, list: tracks } })`
  const module = await loading(file, importPath)
  const lists = module.lists ?? Object(module.default).lists
  const given: unknown = typeof lists === 'function' ? await lists(client) : undefined
  const entries = isRecord(given) ? Object.entries(given) : []
  if (entries.length === 0) throw new Error(`${file} must name its lists and their queries: ${example}`)
  for (const [name, entry] of entries)
    if (!isRecord(entry) || !entry.query || !entry.list)
      throw new Error(`${file}: "${name}" needs a query and a list: ${example}`)
  return entries as [string, Entry][]
}

/** A missing full-text index breaks a list, where other indexes only make it faster. The migration mends that. */
function levelOf({ code, message }: Finding, isMigrating: boolean): string {
  const breaksSearch = code === 'unindexed_search' && message.includes('every search fails')
  return breaksSearch && !isMigrating ? 'error' : LEVELS[code]
}

/**
 * Recognises a related list that the module also names, with the same SQL. Without this, each list of a
 * connected schema would be followed to every other, and would repeat their findings.
 */
async function amongEntries(entries: readonly Entry[]): Promise<IsCheckedApart> {
  // A relation's query may differ with the context that it is checked in.
  if (entries.some(({ context }) => context !== undefined)) return () => false
  const known: { list: List; text: string }[] = []
  for (const { query, list } of entries) {
    try {
      const source = await sourceOf(query)()
      if (isSqlSource(source)) known.push({ list, text: source.describe().unlocked.text })
    } catch {
      // The entry's own check meets this error again, and reports it under the list's name.
    }
  }
  return (list, base) => known.some((one) => one.list === list && one.text === base.unlocked.text)
}

export async function checkModule(db: Database, file: string, isMigrating: boolean): Promise<Checked> {
  const all: Omit<Checked, 'base'> = { lists: [], findings: [], up: [], down: [] }
  let first: BaseQuery | undefined
  const entries = await entriesOf(db, file)
  const isCheckedApart = await amongEntries(entries.map(([, entry]) => entry))
  for (const [name, { query, list, ...options }] of entries) {
    const { findings, up, down, base } = await examineList(query, list, options, isCheckedApart).catch((cause) => {
      throw new Error(`The list "${name}" could not be checked:`, { cause })
    })
    first ??= base
    all.lists.push(name)
    all.findings.push(...findings.map((finding) => ({ list: name, level: levelOf(finding, isMigrating), ...finding })))
    // Two lists may want the same index or extension. The first makes it, and is the last to be undone.
    all.up.push(...up.filter((statement) => !all.up.includes(statement)))
    all.down.unshift(...down.filter((statement) => !all.down.includes(statement) || /if not exists/.test(statement)))
  }
  return { ...all, base: first as BaseQuery }
}

export const hasErrors = ({ findings }: Checked): boolean => findings.some(({ level }) => level === 'error')

export function reportOf({ lists, findings, up }: Checked, migration: string | undefined, hasKnex: boolean): string {
  const lines = lists.flatMap((name) => {
    const own = findings.filter(({ list }) => list === name)
    if (own.length === 0) return [`${name}: ok`]
    return [`${name}:`, ...own.map(({ level, code, field, message }) => `  ${level} ${code} (${field}): ${message}`)]
  })
  const next = migration?.endsWith('.sql') ? 'it on your database' : 'npx knex migrate:latest'
  if (migration) lines.push('', `Wrote ${migration}. Read it, then run ${next}.`)
  else if (up.length > 0)
    lines.push('', `Add --migration to write the missing indexes as ${hasKnex ? 'a Knex migration' : 'SQL'}.`)
  return `${lines.join('\n')}\n`
}
