// Turns the advisor's PostgreSQL statements into a migration that lets writes go on, and can run again after a failure.

const NAME = '(?:"(?:[^"]|"")*"|[^\\s".]+)'
const PATH = `${NAME}(?:\\.${NAME})*`
const CREATE_INDEX = new RegExp(`^create index (?:if not exists )?(${NAME}) on (${PATH}) (.+)$`, 's')
const DROP_INDEX = new RegExp(`^drop index (?:if exists )?(${PATH})$`)

/**
 * The source of the migration's own two functions, which send `create index concurrently name on table body` and
 * `drop index concurrently path` unless that is already done.
 */
export function indexFunctions(isTyped: boolean): string {
  const [knex, text] = isTyped ? ['knex: Knex', ': string'] : ['knex', '']
  return `// Knex would take a question mark in a name for a placeholder.
const escaped = (name${text}) => name.replace(/\\?/g, '\\\\?')

// PostgreSQL cannot work concurrently on a partitioned table or its index, so writes to one have to wait.
const how = (kind${text}) => (kind === 'p' || kind === 'I' ? '' : 'concurrently ')

async function dropIndex(${knex}, path${text}) {
  const { rows } = await knex.raw('select relkind::text as kind from pg_class where oid = to_regclass(?)', [path])
  if (rows.length > 0) await knex.raw(\`drop index \${how(rows[0].kind)}\${escaped(path)}\`)
}

async function createIndex(${knex}, name${text}, table${text}, body${text}) {
  const { rows } = await knex.raw(
    \`select t.relkind::text as kind, i.indisvalid as valid, i.indexrelid::regclass::text as path
    from pg_class t left join (pg_index i join pg_class c on c.oid = i.indexrelid)
      on i.indrelid = t.oid and c.relname = (parse_ident(?))[1]::name
    where t.oid = ?::text::regclass\`,
    [name, table],
  )
  const [{ kind, valid, path }] = rows
  if (valid) return
  // A build that fails leaves an invalid index.
  if (path) await dropIndex(knex, path)
  await knex.raw(\`create index \${how(kind)}\${escaped(name)} on \${escaped(table)} \${body}\`)
}
`
}

/** A name from one of the advisor's statements as a JavaScript string, without the escapes that `knex.raw` needs. */
const nameLiteral = (name: string) => JSON.stringify(name.replaceAll('\\?', '?'))

/** The call that stands for one statement. `drop function f` becomes `drop function if exists f`. */
export function concurrentCall(statement: string): string {
  const [, name, table, body] = CREATE_INDEX.exec(statement) ?? []
  if (name && table) return `createIndex(knex, ${nameLiteral(name)}, ${nameLiteral(table)}, ${JSON.stringify(body)})`
  const [, path] = DROP_INDEX.exec(statement) ?? []
  if (path) return `dropIndex(knex, ${nameLiteral(path)})`
  return `knex.raw(${JSON.stringify(statement.replace(/^drop function (?!if exists )/, '$&if exists '))})`
}
