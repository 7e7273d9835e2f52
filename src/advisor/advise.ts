import { checkOptions, type OptionRules } from '../core/check-options.js'
import { ConfigError } from '../core/errors.js'
import type { List } from '../core/list.js'
import type { Query, Relation } from '../core/relation.js'
import { checkList } from '../list/define.js'
import { resolveGroup } from '../parse/groups.js'
import { relatedOrder, relatedSource } from '../rows/related.js'
import { sourceOf } from '../sources/index.js'
import { isKnexBase } from '../sources/knex/describe.js'
import { baseOrder } from '../sql/base-order.js'
import { type BaseQuery, isSqlSource } from '../sql/base-query.js'
import { Executor } from '../sql/executor.js'
import { unescapeMarks } from '../sql-text/placeholders.js'
import { Catalogue } from './catalogue/index.js'
import { checkDeclarations, requireColumn } from './declarations.js'
import type { Advice, Finding } from './findings.js'
import { IndexPlan } from './index-plan.js'
import { ordersOf } from './orders.js'
import { adviseSearch } from './search-indexes.js'
import { adviseJoin, adviseSort } from './sort-indexes.js'
import { examine, type Subject } from './subject.js'

/** The third argument of `adviseList`. */
export interface AdviceOptions {
  /** Other sorts to index, each as `defaultSort` takes it: `['name', '-price,name']`. */
  sorts?: readonly (string | readonly string[])[]
  /** What a relation's query is given, if that is a function of the request's context. */
  context?: unknown
}

const OPTIONS: OptionRules = {
  sorts: [
    (sorts) => Array.isArray(sorts) && sorts.flat().every((sort) => typeof sort === 'string'),
    "a list such as ['name', '-price']",
  ],
  context: [() => true, 'anything'],
}

/** Whether a relation's rows are in the database. A function that needs a context may fail without one. */
function isInDatabase(relation: Relation, { catalogue, report }: Subject): boolean {
  try {
    return isSqlSource(relatedSource(relation, catalogue.call))
  } catch (error) {
    if (catalogue.call.context !== undefined || error instanceof ConfigError) throw error
    report('unverified', relation.name, `Its query failed with no context (${error}). Pass \`context\`.`)
    return false
  }
}

/** A junction is entered from the parent's side by includes, and may be from the other by a filter. */
async function adviseJunction(
  name: string,
  { pairs, columns }: NonNullable<BaseQuery['junction']>,
  parent: Subject,
  plan: IndexPlan,
): Promise<void> {
  const { list, catalogue, report } = parent
  const junction = await examine({ list, catalogue, report, executor: Executor.open(pairs, list, catalogue.call) })
  for (const side of [columns.parent, columns.child]) {
    const column = await requireColumn(junction, name, side)
    const caveats = column && (await adviseJoin(column, [], junction, plan))
    if (caveats !== undefined)
      report('unindexed_relation', name, `No index finds its junction's rows by "${side}".${caveats}`)
  }
}

/** Whether a list on this base has a check of its own, which covers its relations. */
export type IsCheckedApart = (list: List, base: BaseQuery) => boolean

async function adviseRelations(
  parent: Subject,
  plan: IndexPlan,
  seen: Set<Relation>,
  isCheckedApart: IsCheckedApart,
): Promise<void> {
  for (const relation of parent.list.relations.values()) {
    if (seen.has(relation)) continue
    seen.add(relation)
    const { name, from, to, many } = relation
    await requireColumn(parent, name, from)
    if (!isInDatabase(relation, parent)) continue

    const [list, joined] = [relation.list(), parent.executor.of(relation)]
    const { junction } = joined.subject.base
    const executor = junction ? Executor.open(junction.related, list, parent.catalogue.call) : joined
    const report: Subject['report'] = (code, field, message) => parent.report(code, `${name}.${field}`, message)
    const related = await examine({ list, executor, catalogue: parent.catalogue, report })
    const joinColumn = await requireColumn({ ...related, report: parent.report }, name, to)
    await checkDeclarations(related, joinColumn)
    const order =
      many && !junction && list.key.length > 0
        ? relatedOrder(relation, () => baseOrder(executor.subject.base, list))
        : []
    const caveats = joinColumn && (await adviseJoin(joinColumn, order, related, plan))
    if (caveats !== undefined)
      parent.report('unindexed_relation', name, `No index finds its rows by "${to}".${caveats}`)
    if (junction) await adviseJunction(name, junction, parent, plan)
    if (!isCheckedApart(list, executor.subject.base)) await adviseRelations(related, plan, seen, isCheckedApart)
  }
}

/** Advice whose statements are written for `knex.raw`, with the base that it is about. */
export async function examineList(
  query: Query,
  list: List,
  options: AdviceOptions,
  isCheckedApart: IsCheckedApart = () => false,
): Promise<Advice & { base: BaseQuery }> {
  checkList(list, 'adviseList')
  checkOptions('adviseList', options, OPTIONS)
  // `defineList` cannot check a group that lies beyond a relation whose list is given by a function.
  for (const name of list.groups.keys()) resolveGroup(name, list)
  const source = await sourceOf(query)()
  if (!isSqlSource(source)) throw new ConfigError('adviseList needs a SQL query: an array has no catalogue.')
  const base = source.describe()
  const catalogue = await Catalogue.open(base, options.context)

  const findings = new Map<string, Finding>()
  const subject = await examine({
    list,
    catalogue,
    executor: Executor.open(base, list, catalogue.call),
    report: (code, field, message) => void findings.set(`${code} ${field} ${message}`, { code, field, message }),
  })
  const plan = new IndexPlan(catalogue)
  await checkDeclarations(subject)
  for (const order of ordersOf(subject, options.sorts)) await adviseSort(order, subject, plan)
  await adviseRelations(subject, plan, new Set(), isCheckedApart)
  await adviseSearch(subject, plan)
  return { findings: [...findings.values()], ...plan.statements(), base }
}

/** Statements for `knex.raw` as a driver takes them. On PostgreSQL, `"paid\?"` becomes `"paid?"`. */
export const forDriver = (statements: string[], { driver }: BaseQuery): string[] =>
  driver.dialect.syntax.numbersParameters ? statements.map(unescapeMarks) : statements

/**
 * Checks a list against its query's tables, and writes the SQL for the indexes that it lacks. It changes nothing.
 * @example const { findings, up, down } = await adviseList(db('track'), tracks, { sorts: ['-price'] })
 */
export async function adviseList(query: Query, list: List, options: AdviceOptions = {}): Promise<Advice> {
  const { base, findings, up, down } = await examineList(query, list, options)
  return isKnexBase(base) ? { findings, up, down } : { findings, up: forDriver(up, base), down: forDriver(down, base) }
}
