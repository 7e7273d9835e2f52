import { ConfigError } from '../core/errors.js'
import type { FullText, Remains, TextIndex } from '../dialects/search.js'
import { columnAlias } from '../sql/select/aliases.js'
import { isTrue } from '../sql/select/context.js'
import { indexProbe, textIndexesOf } from '../sql/select/full-text.js'
import { tokenize } from '../sql-text/tokens.js'
import type { Catalogue } from './catalogue/index.js'
import type { IndexPlan } from './index-plan.js'
import type { Subject } from './subject.js'

async function hasWordColumn(index: TextIndex, { wordColumn }: FullText, { ask }: Catalogue): Promise<boolean> {
  return wordColumn !== undefined && (await ask(wordColumn(index))).length > 0
}

/** Plans the newest format of the index, and returns what it cannot do. Returns `undefined` if it lacks a column. */
async function planIndex(subject: Subject, plan: IndexPlan, isListed: boolean): Promise<string[] | undefined> {
  const { list, executor, catalogue, report } = subject
  const [[index], fullText] = textIndexesOf(list, executor.subject.base)
  const table = await catalogue.table(index.path)
  if (!table || table.definition)
    throw new ConfigError(`fullText.table: the database has no table named ${index.table}. A view cannot be indexed.`)

  const columnOf = (quoted: string) =>
    table.columns.find(({ name }) => catalogue.same(name, tokenize(quoted)[0]?.text ?? ''))
  const missing = [...index.key, ...index.columns].filter((quoted) => !columnOf(quoted))
  if (missing.length > 0) {
    const mend = "Name the table's own columns in fullText's `key` and `columns`."
    report(
      'missing_column',
      list.search[0] ?? 'search',
      `${index.table} has no column ${missing.join(' or ')}. ${mend}`,
    )
    return undefined
  }
  let remains: Remains | undefined
  if (isListed) remains = 'index'
  else if (await hasWordColumn(index, fullText, catalogue)) remains = 'column'
  plan.add(fullText.create(index, remains))
  return fullText.limits?.(index.columns.flatMap((quoted) => columnOf(quoted) ?? [])) ?? []
}

/** Advises a list's full-text index, unless its table has one of the newest format in working order. */
export async function adviseFullText(subject: Subject, plan: IndexPlan): Promise<void> {
  const { list, executor, catalogue, report } = subject
  const [indexes, fullText] = textIndexesOf(list, executor.subject.base)
  const [answer] = await catalogue.ask<string>(indexProbe(executor.subject).statement)
  const states = indexes.map((_, i) => answer?.[columnAlias(i)] ?? undefined)
  const [{ table }] = indexes
  const field = list.search[0] ?? 'search'
  const older = indexes.filter((_, i) => i > 0 && states[i] !== undefined)
  const drop = older.flatMap(fullText.drop).join('; ')
  const outdated = `${table} has a full-text index of an older format, under which a long text is slow to write or is refused.`
  if (isTrue(states[0])) {
    if (drop) report('outdated_index', field, `${outdated} This list uses the newer one, so run: ${drop}`)
    return
  }

  const limits = await planIndex(subject, plan, states[0] !== undefined)
  if (!limits) return
  if (states.some(isTrue))
    return report('outdated_index', field, [outdated, ...limits, `After \`up\`, run: ${drop}`].join(' '))
  const fault =
    states[0] === undefined
      ? `${table} lacks this list's full-text index`
      : `The full-text index of ${table} is invalid or hidden, or does not follow its writes`
  report('unindexed_search', field, [`${fault}, so every search fails.`, ...limits].join(' '))
}
