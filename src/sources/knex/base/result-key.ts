import type { Base } from './describe.js'
import { databaseIdentity } from './identity.js'

/** The same text for bases whose results have the same columns. Their conditions make no difference to that. */
export function resultKey({ builder, subquery: { text }, compound }: Base): string {
  const head = text.split(' where ', 1)[0] as string
  return `${databaseIdentity(builder.client)} ${compound || /\(\s*select\b|'/i.test(head) ? text : head}`
}
