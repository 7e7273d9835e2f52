import { ConfigError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import { type BaseQuery, onHost, type SqlSource } from '../../sql/base-query.js'
import { openTable } from '../../sql/table.js'
import { hosted } from './builder.js'
import { reshapingOption } from './connection.js'
import { describeBase, isKnexBase } from './describe.js'

/** A Knex select as a source. `finishRows` is the last step of an ORM's rows. */
export const knexSource = (builder: Knex.QueryBuilder, finishRows?: BaseQuery['finishRows']): SqlSource => ({
  kind: 'source',
  describe: (host) =>
    isKnexBase(host) ? describeBase(hosted(builder, host.builder)) : onHost(describeBase(builder, finishRows), host),
  open(list, call) {
    const base = describeBase(builder, finishRows)
    const option = list.fields.size > 0 && reshapingOption(base.clauses.options, builder.client)
    if (option) throw new ConfigError(`The driver's ${option} option hides the columns that fields name. Remove it.`)
    return openTable(base, list, call)
  },
})
