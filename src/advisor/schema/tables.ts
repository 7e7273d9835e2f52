// Chooses the tables and views that get a list.
import type { Knex } from '../../core/knex.js'
import type { Catalogue } from '../catalogue/index.js'
import type { Table } from '../catalogue/types.js'

/** The tables in which migration tools keep their records, by their default names in lowercase. */
const MIGRATION_TABLES = [
  '__diesel_schema_migrations',
  '__drizzle_migrations',
  '__efmigrationshistory',
  '_prisma_migrations',
  '_sqlx_migrations',
  'alembic_version',
  'ar_internal_metadata',
  'atlas_schema_revisions',
  'databasechangelog',
  'databasechangeloglock',
  'django_migrations',
  'flyway_schema_history',
  'goose_db_version',
  'knex_migrations',
  'knex_migrations_lock',
  'kysely_migration',
  'kysely_migration_lock',
  'migrations',
  'mikro_orm_migrations',
  'pgmigrations',
  'schema_migrations',
  'sequelizedata',
  'sequelizemeta',
  'typeorm_metadata',
]

/** The name of the FTS5 table that is a list's full-text index on SQLite. */
const TEXT_INDEX = /_words_v\d+_[\da-f]{8}$/

/** A table or a view that gets no list. */
export interface Skipped {
  table: string
  reason: string
}

function isForMigrations(name: string, knex: Knex | undefined): boolean {
  const own: string | undefined = knex?.client.config.migrations?.tableName
  return MIGRATION_TABLES.includes(name.toLowerCase()) || (own !== undefined && [own, `${own}_lock`].includes(name))
}

/** The app's tables and views in the order of their names, and those that a reader might miss among them. */
export async function readTables(
  catalogue: Catalogue,
  knex: Knex | undefined,
): Promise<{ tables: Table[]; skipped: Skipped[] }> {
  const [tables, skipped]: [Table[], Skipped[]] = [[], []]
  const names = await catalogue.introspector.listTables(catalogue.ask)
  for (const name of names.filter((one) => !TEXT_INDEX.test(one)).sort()) {
    const reason = isForMigrations(name, knex) ? 'it records migrations' : await catalogue.whyUnreadable(name)
    const table = reason === undefined ? await catalogue.table([name]) : undefined
    if (table?.columns.length) tables.push(table)
    else skipped.push({ table: name, reason: reason ?? 'it has no columns' })
  }
  return { tables, skipped }
}
