// MySQL 8.4 and later. It shares most of its spelling with MariaDB, so this holds only where the two differ.
import type { Dialect } from '../dialect.js'
import { mariadb } from '../mariadb/index.js'
import { columns } from './columns.js'
import { errors } from './errors.js'
import { keyset } from './keyset.js'
import { plans } from './plans.js'
import { fullText } from './search.js'
import { text } from './text.js'

export const mysql: Dialect = {
  ...mariadb,
  name: 'MySQL',
  fullText,
  plans,
  text,
  errors,
  columns,
  keyset,
}
