import { ConfigError, QueryError, RequestError } from '../../../core/errors.js'
import type { Run, Window } from '../../../core/source.js'
import { Overdue } from '../../../core/stopping.js'
import { show } from '../../../core/wording.js'
import type { DriverError } from '../../../dialects/dialect.js'
import { conditionsOf } from '../../../filters/ast.js'
import { missingColumn } from '../../rows.js'
import type { Composer } from '../sql/composer.js'
import { missingTextIndex } from '../sql/text-index.js'

/** The parts of a statement that came from the client. */
export type Asked = Pick<Window, 'filter' | 'after' | 'before'>

export function duplicateColumn(column: string): ConfigError {
  return new ConfigError(
    `The base query's result has two columns named "${column}". Select one table's columns, such as 'track.*', and give the others aliases.`,
  )
}

/** Whose fault a driver's error is. Nothing of its message goes into the new one, as Knex puts the SQL there. */
export function explainFailure(cause: unknown, composer: Composer, asked: Asked, { signals }: Run): unknown {
  if (signals.some((signal) => signal.aborted && signal.reason === cause)) return cause
  if (cause instanceof ConfigError || cause instanceof RequestError || cause instanceof QueryError) return cause
  const error = withoutSql(cause)
  const isLate =
    cause instanceof Overdue || composer.dialect.errors.timedOut?.(error) || Object(cause).name === 'KnexTimeoutError'
  if (isLate) return new QueryError('query_timeout', cause)
  return (
    developersFault(error, composer) ?? clientsFault(error, composer, asked) ?? new QueryError('query_failed', cause)
  )
}

function developersFault(
  error: DriverError,
  { dialect, named, relations, textIndex }: Composer,
): ConfigError | undefined {
  if (textIndex && (error.message.includes(textIndex) || error.message.includes('FULLTEXT index')))
    return missingTextIndex()
  const missing = dialect.errors.missingColumn.exec(error.message)?.[1]
  const ours = missing && named.get(missing.replace(/^pw\d*\./, ''))
  if (ours) return missingColumn(ours, relations.get(missing.split('.')[0] ?? ''))

  const twice = dialect.errors.duplicateColumn?.exec(error.message)?.[1]
  if (twice && (named.has(twice) || !error.message.includes('ambiguous')))
    return duplicateColumn(named.get(twice) ?? twice)

  const types = dialect.errors.mixedTypes?.exec(error.message)?.[1]
  if (types && relations.size > 0) {
    const names = [...new Set(relations.values())].map((name) => `"${name}"`).join(' or ')
    return new ConfigError(
      `The database cannot compare ${types}, perhaps in the \`from\` and \`to\` of the relation ${names}. Cast one of the two in its query.`,
    )
  }
  return undefined
}

// Only the database knows an enum's labels, which characters a column can hold, or how long a pattern may be.
function clientsFault(
  error: DriverError,
  { dialect }: Composer,
  { filter, after, before }: Asked,
): RequestError | undefined {
  for (const condition of conditionsOf(filter)) {
    // A letter becomes a class of all its accented forms, so a text within the list's limits can outgrow the database's.
    if (condition.kind === 'match' && dialect.errors.patternTooLong?.test(error.message))
      return new RequestError(
        'limit_exceeded',
        'filters',
        'A text to search for is too long for the database to match.',
      )
    const values = 'values' in condition ? condition.values : 'value' in condition ? [condition.value] : []
    const value = values.find(
      (candidate) => typeof candidate === 'string' && dialect.errors.rejects?.(error, candidate),
    )
    if (value === undefined) continue
    const subject = condition.field.hidden ? 'The field' : `"${condition.field.name}"`
    return new RequestError('invalid_value', 'filters', `${subject} cannot hold ${show(value)}.`)
  }
  const marks = [...(after?.marks ?? []), ...(before?.marks ?? [])]
  if (marks.some(({ stored, value }) => dialect.errors.rejects?.(error, String(stored ?? value)))) {
    return new RequestError(
      'invalid_cursor',
      'cursor',
      'The cursor holds a value that its column cannot. Start again without it.',
    )
  }
  return undefined
}

// Knex writes "<SQL with values> - <the driver's message>". A rejected value, quoted at the end, may hold a dash too.
function withoutSql(cause: unknown): DriverError {
  const { code, message, sqlMessage } = Object(cause) as Record<string, unknown>
  const text = String(sqlMessage ?? message)
  const quoted = /^22/.test(String(code)) ? text.lastIndexOf(' - invalid ') : -1
  return {
    code: String(code),
    message: sqlMessage ? text : text.slice(quoted < 0 ? text.lastIndexOf(' - ') + 1 : quoted),
  }
}
