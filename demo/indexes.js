import { adviseList } from 'pagewright/advisor'

/**
 * Builds the indexes that the advisor finds missing. This database is new at each start;
 * an app would run `pagewright check --migration` once, and keep the migration.
 */
export async function addIndexes(db, lists) {
  for (const { query, list, sorts } of lists) {
    const { up } = await adviseList(query, list, { sorts })
    for (const statement of up) await db.raw(statement)
  }
  await db.raw('analyze')
}
