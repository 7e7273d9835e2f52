import { textSql } from '../fields/index.js'
import type { Table } from './catalogue/types.js'
import { adviseFullText } from './full-text.js'
import { type IndexPlan, isSamePart, type WantedPart } from './index-plan.js'
import { partFor } from './sort-indexes.js'
import type { Subject } from './subject.js'

/** What a trigram index must hold to serve the search of one field, or `undefined` if none can. */
async function searchedText(name: string, subject: Subject): Promise<[Table, WantedPart] | undefined> {
  const field = subject.list.fields.get(name)
  const { origin, indexable } = (field && (await subject.column(field.column))) ?? {}
  if (!field || field.aggregate || !origin || !indexable || origin.column.unindexable) return undefined
  const { family, isNativeEnum } = origin.column
  const isImmutable = field.path || (['string', 'enum', 'integer', 'bigint', 'uuid'].includes(family) && !isNativeEnum)
  if (!isImmutable || !['string', 'enum', 'integer', 'bigint', 'uuid'].includes(field.type)) return undefined

  const { table, dialect } = await subject.executor.prepare({})
  const operand = table.operand(field)
  const text = textSql(dialect, operand.field, operand.column)
  if (text.bindings.length > 0) return undefined
  const shown = table.column(field.column)
  const part = partFor(text, shown, origin.column, subject.catalogue)
  if (field.path)
    return [origin.use.table, { ...part, caveat: subject.catalogue.introspector.pathCaveat?.(origin.column) }]
  if (/^(text|character varying)/.test(origin.column.type) || !part.column) return [origin.use.table, part]
  return [origin.use.table, { gist: part.column, sql: `(cast(${part.sql} as text))` }]
}

async function adviseTrigrams(subject: Subject, plan: IndexPlan): Promise<void> {
  const { list, catalogue, report } = subject
  const trigrams = !list.like.wrap && (await catalogue.introspector.trigrams?.(catalogue.ask))
  if (!trigrams) return
  const texts = []
  for (const name of list.search) texts.push(await searchedText(name, subject))
  // A search is an OR of its fields, which scans the table unless that table has an index for every one.
  if (!texts.every((text) => text !== undefined) || new Set(texts.map(([table]) => table)).size > 1) return

  plan.add(trigrams)
  for (const [i, [table, part]] of texts.entries()) {
    const parts = [{ ...part, sql: `${part.sql} collate "default" ${trigrams.operators}` }]
    const isMissing = plan.ensure({
      table,
      kind: 'trigram',
      using: 'gin',
      parts,
      serves: (index) => index.kind === 'trigram' && index.parts.some((one) => isSamePart(part, one)),
    })
    if (isMissing)
      report(
        'unindexed_search',
        list.search[i] as string,
        `Searching it reads all of ${table.path.join('.')}.${part.caveat ? ` ${part.caveat}` : ''}`,
      )
  }
}

export async function adviseSearch(subject: Subject, plan: IndexPlan): Promise<void> {
  if (subject.list.fullText) await adviseFullText(subject, plan)
  else if (subject.list.search.length > 0) await adviseTrigrams(subject, plan)
}
