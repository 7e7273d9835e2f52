// Suggests a list for every table and view of a database, with relations from its foreign keys.
import { ConfigError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import type { Source } from '../../core/source.js'
import type { BaseQuery } from '../../sql/base-query.js'
import { Catalogue } from '../catalogue/index.js'
import type { Column, Table } from '../catalogue/types.js'
import { appNameOf, baseOn, isSecret, type SuggestedList, suggestFor } from '../suggest.js'
import { isJunction, type Link, nameOf, readLinks, type Unlinked } from './links.js'
import { type Naming, nameRelations, withoutId } from './names.js'
import { readTables, type Skipped } from './tables.js'

/** A relation's options, with a table's name in place of each query. Columns are named as the app names them. */
export interface SuggestedRelation {
  kind: 'one' | 'many'
  table: string
  from: string
  to: string
  through?: { table: string; from: string; to: string }
}

/** The list of one table or view, which is named as the database spells it. */
export interface SuggestedTable extends SuggestedList {
  table: string
  relations: Record<string, SuggestedRelation>
  unlinked: Unlinked[]
}

export interface SuggestedSchema {
  lists: SuggestedTable[]
  skipped: Skipped[]
}

/** Gives the name of a table or a column after the app's name mappers. */
type AppName = (of: Table | Column) => string

async function appNamesIn(tables: readonly Table[], knex: Knex | undefined): Promise<AppName> {
  const names = new Map<Table | Column, string>()
  for (const table of tables) {
    names.set(table, await appNameOf(knex, nameOf(table)))
    for (const column of table.columns) names.set(column, await appNameOf(knex, column.name))
  }
  return (of) => names.get(of) as string
}

type Unnamed = Naming & { relation: SuggestedRelation }

/** From `disc.band_id`, a disc's `band`. */
function toParent({ column, parent, target }: Link, name: AppName): Unnamed {
  const [role, table] = [withoutId(name(column)), name(parent)]
  return {
    rank: 0,
    choices: [role, table, `${role}_${role === table ? 'row' : table}`],
    relation: { kind: 'one', table: nameOf(parent), from: name(column), to: name(target) },
  }
}

/** From `disc.band_id`, a band's `disc`, or else `disc_by_band`. */
function toChildren({ child, column, target }: Link, name: AppName): Unnamed {
  return {
    rank: 1,
    choices: [name(child), `${name(child)}_by_${withoutId(name(column))}`],
    relation: { kind: 'many', table: nameOf(child), from: name(target), to: name(column) },
  }
}

/** From `casting.film_id` and `casting.star_id`, a film's `actor`, or else `actor_via_casting` or `actor_as_star`. */
function acrossJunction(near: Link, far: Link, name: AppName): Unnamed {
  const table = name(far.parent)
  return {
    rank: 2,
    choices: [table, `${table}_via_${name(far.child)}`, `${table}_as_${withoutId(name(far.column))}`],
    relation: {
      kind: 'many',
      table: nameOf(far.parent),
      from: name(near.target),
      to: name(far.target),
      through: { table: nameOf(near.child), from: name(near.column), to: name(far.column) },
    },
  }
}

function relationsOf(table: Table, { fields }: SuggestedList, links: readonly Link[], name: AppName) {
  const incoming = links.filter(({ parent }) => parent === table)
  const all = [
    ...links.filter(({ child }) => child === table).map((link) => toParent(link, name)),
    ...incoming.map((link) => toChildren(link, name)),
    ...incoming.flatMap((near) =>
      links.filter((far) => isJunction(near, far)).map((far) => acrossJunction(near, far, name)),
    ),
  ]
  const names = nameRelations(all, [...Object.keys(fields), ...table.columns.map(name)])
  return Object.fromEntries(all.map(({ relation }, i) => [names[i] as string, relation]))
}

/** Reads every table and view that a query can name with no schema. */
export async function suggestSchema(db: Knex | Source): Promise<SuggestedSchema> {
  const knex = typeof db === 'function' ? db : undefined
  // Only the base's connection is used, so its table need not exist.
  const catalogue = await Catalogue.open(baseOn(db, 'pw') as BaseQuery)
  const { tables, skipped } = await readTables(catalogue, knex)
  if (tables.length === 0) {
    const reasons = skipped.map(({ table, reason }) => `\n  ${table}: ${reason}`).join('')
    throw new ConfigError(`The database has no table or view to write a list for.${reasons}`)
  }

  const name = await appNamesIn(tables, knex)
  const links: Link[] = []
  const read: { table: Table; list: SuggestedList; unlinked: Unlinked[] }[] = []
  for (const table of tables) {
    const { links: own, unlinked } = await readLinks(table, tables, catalogue)
    // A key to a secret holds a copy of it.
    const secrets = own.filter(({ target }) => isSecret(target.name)).map(({ column }) => column.name)
    links.push(...own)
    read.push({ table, list: await suggestFor(table, catalogue, knex, secrets), unlinked })
  }
  const lists = read.map(({ table, list, unlinked }) => ({
    table: nameOf(table),
    ...list,
    relations: relationsOf(table, list, links, name),
    unlinked,
  }))
  return { lists, skipped }
}
