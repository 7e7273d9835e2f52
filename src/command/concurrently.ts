// Turns the advisor's PostgreSQL statements into a migration that lets writes go on, and can run again after a failure.

const NAME = '(?:"(?:[^"]|"")*"|[^\\s".]+)'
const CREATE_INDEX = new RegExp(`^create index (?:if not exists )?(${NAME}) on (${NAME}(?:\\.${NAME})*) (.+)$`, 's')

/** The source of the migration's own `createIndex`, which sends `create index concurrently name on table body`. */
export function createIndexSource(isTyped: boolean): string {
  const parameters = isTyped ? 'knex: Knex, name: string, table: string, body: string' : 'knex, name, table, body'
  return `async function createIndex(${parameters}) {
  const { rows } = await knex.raw(
    \`select t.relkind::text as kind, i.indisvalid as valid, i.indexrelid::regclass::text as path
    from pg_class t left join (pg_index i join pg_class c on c.oid = i.indexrelid)
      on i.indrelid = t.oid and c.relname = (parse_ident(?))[1]::name
    where t.oid = ?::text::regclass\`,
    [name, table],
  )
  const [{ kind, valid, path }] = rows
  if (valid) return
  // PostgreSQL cannot index a partitioned table concurrently, so writes to one have to wait.
  const how = kind === 'p' ? '' : 'concurrently '
  // Knex would take a question mark in a name for a placeholder.
  const [index, target, leftover] = [name, table, path || ''].map((text) => text.replace(/\\?/g, '\\\\?'))
  // A build that failed has left an invalid index.
  if (leftover) await knex.raw(\`drop index \${how}\${leftover}\`)
  await knex.raw(\`create index \${how}\${index} on \${target} \${body}\`)
}
`
}

/** The call that stands for one statement. `drop index a` becomes `drop index if exists a`. */
export function concurrentCall(statement: string): string {
  const [, name, table, body] = CREATE_INDEX.exec(statement) ?? []
  if (!name || !table)
    return `knex.raw(${JSON.stringify(statement.replace(/^drop (index|function) (?!if exists )/, '$&if exists '))})`
  const names = [name, table].map((text) => text.replaceAll('\\?', '?'))
  return `createIndex(knex, ${[...names, body].map((text) => JSON.stringify(text)).join(', ')})`
}
