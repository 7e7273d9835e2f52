import { describeBase } from '../../src/sources/knex/describe.ts'
import { textIndexOf } from '../../src/sql/select/full-text.ts'

/** The statements that make and remove a list's full-text index. */
export function textIndexFor(db, list) {
  const [index, fullText] = textIndexOf(list, describeBase(db(list.fullText.table)))
  return fullText.create(index)
}
