import { DIALECTS } from '../../src/dialects/index.ts'
import { describeBase } from '../../src/sources/knex/describe.ts'
import { textIndexesOf } from '../../src/sql/select/full-text.ts'

/** The statements that make and remove a list's full-text index. */
export function textIndexFor(db, list) {
  const [[index], fullText] = textIndexesOf(list, describeBase(db(list.fullText.table)))
  if (db.client.dialect !== 'mysql' && db.client.dialect !== 'mariadb') return fullText.create(index)
  // The driver may not have asked its server yet which of the two it is.
  return DIALECTS[db.isMySql ? 'mysql' : 'mariadb'].fullText.create(index)
}
