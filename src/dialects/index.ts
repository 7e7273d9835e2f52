import { cockroach } from './cockroach/index.js'
import { mariadb } from './mariadb/index.js'
import { mssql } from './mssql/index.js'
import { mysql } from './mysql/index.js'
import { postgres } from './postgres/index.js'
import { sqlite } from './sqlite/index.js'

export const DIALECTS = { postgres, mariadb, mysql, sqlite, cockroach, mssql }
