import { ConfigError, QueryError, RequestError } from '../../core/errors.js'
import type { CallState } from '../../core/source.js'
import type { Dialect } from '../../dialects/dialect.js'
import type { DriverError } from '../../dialects/sessions.js'
import { conditionsOf } from '../../filters/ast.js'
import { missingColumn } from '../../rows/values.js'
import { Overdue } from '../../util/stopping.js'
import { show } from '../../util/wording.js'
import { spelling } from '../base-query.js'
import type { CompileContext, Reads } from '../select/context.js'
import { missingTextIndex, textIndexesOf } from '../select/full-text.js'
import { testsIn } from '../select/where.js'

export function duplicateColumn(column: string): ConfigError {
  return new ConfigError(
    `The base query's result has two columns named "${column}". Select one table's columns, such as 'track.*', and give the others aliases.`,
  )
}

/** Turns a driver's error into one that says whose fault it is. The driver's message may hold SQL, so it is left out. */
export function explainFailure(cause: unknown, context: CompileContext, reads: Reads, { signals }: CallState): unknown {
  if (signals.some((signal) => signal.aborted && signal.reason === cause)) return cause
  if (cause instanceof ConfigError || cause instanceof RequestError || cause instanceof QueryError) return cause
  const { base, dialect } = context
  const error = base.driver.readError(cause)
  if (cause instanceof Overdue || error.timedOut || dialect.errors.timedOut?.(error))
    return new QueryError('query_timeout', cause)
  return (
    developersFault(error, context, reads) ??
    clientsFault(error, dialect, reads) ??
    new QueryError('query_failed', cause)
  )
}

/** The list's own name for a column that the database names, if the list or one of the statement's relations declares it. */
function declaredAs(name: string, { base, list, relations }: CompileContext): string | undefined {
  const lists = [list, ...relations.map(({ relation }) => relation.list())]
  const columns = [
    ...lists.flatMap(({ fields }) => Array.from(fields.values(), ({ column }) => column)),
    ...lists.flatMap((one) => Array.from(one.relations.values(), ({ from }) => from)),
    ...relations.map(({ relation }) => relation.to),
  ]
  return columns.find((column) => spelling(base, column) === name)
}

function developersFault(
  { message }: DriverError,
  context: CompileContext,
  { filter }: Reads,
): ConfigError | undefined {
  const { dialect, base, list, relations } = context
  const searches = testsIn(filter).some(({ test }) => test.kind === 'hint')
  const signs = searches ? [...textIndexesOf(list, base)[0].map(({ name }) => name), 'FULLTEXT index'] : []
  if (signs.some((sign) => message.includes(sign))) return missingTextIndex()

  const [, alias, missing] =
    /^(?:(pw(?:[jt]|\d*))\.)?(.+)/.exec(dialect.errors.missingColumn.exec(message)?.[1] ?? '') ?? []
  // A relation through a junction has `pwj` for the junction, and `pwt` for its own query.
  if (alias === 'pwj' || alias === 'pwt') {
    const [whose, option] = alias === 'pwj' ? ["junction's", '`through`'] : ["query's", '`to`']
    return new ConfigError(
      `Its ${whose} result has no column "${missing}". Select it, or mend the ${option} that names it.`,
    )
  }
  const ours = missing && (declaredAs(missing, context) ?? (alias && missing))
  if (ours) return missingColumn(ours, relations.find(({ table }) => table.alias === alias)?.relation.name)

  const twice = dialect.errors.duplicateColumn?.exec(message)?.[1]
  const declared = twice && declaredAs(twice, context)
  if (twice && (declared || !message.includes('ambiguous'))) return duplicateColumn(declared ?? twice)

  const types = dialect.errors.mixedTypes?.exec(message)?.[1]
  if (!types || relations.length === 0) return undefined
  const names = [...new Set(relations.map(({ relation }) => `"${relation.name}"`))].join(' or ')
  return new ConfigError(
    `The database cannot compare ${types}, perhaps in the \`from\` and \`to\` of the relation ${names}. Cast one of the two in its query.`,
  )
}

// Only the database knows an enum's labels, which characters a column can hold, or how long a pattern may be.
function clientsFault(
  error: DriverError,
  dialect: Dialect,
  { filter, after, before }: Reads,
): RequestError | undefined {
  const lacked = dialect.errors.lackedCharacter?.(error)
  for (const condition of conditionsOf(filter)) {
    // A letter becomes a class of all its accented forms, so a text within the list's limits can outgrow the database's.
    if (condition.kind === 'match' && dialect.errors.patternTooLong?.test(error.message))
      return new RequestError(
        'limit_exceeded',
        'filters',
        'A text to search for is too long for the database to match.',
      )
    const values = 'values' in condition ? condition.values : 'value' in condition ? [condition.value] : []
    const texts = condition.kind === 'match' ? condition.pattern.pieces : values
    if (lacked && texts.some((text) => String(text).includes(lacked)))
      return new RequestError('invalid_value', 'filters', `The database's encoding has no ${show(lacked)}.`)
    const value = values.find(
      (candidate) => typeof candidate === 'string' && dialect.errors.rejects?.(error, candidate),
    )
    if (value === undefined) continue
    const subject = condition.field.hidden ? 'The field' : `"${condition.field.name}"`
    return new RequestError('invalid_value', 'filters', `${subject} cannot hold ${show(value)}.`)
  }
  const sortValues = [...(after?.sortValues ?? []), ...(before?.sortValues ?? [])]
  if (sortValues.some(({ stored, value }) => dialect.errors.rejects?.(error, String(stored ?? value)))) {
    return new RequestError(
      'invalid_cursor',
      'cursor',
      'The cursor holds a value that its column cannot. Start again without it.',
    )
  }
  return undefined
}
