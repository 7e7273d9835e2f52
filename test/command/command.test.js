import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createNotes } from '../support/advice.js'
import { connect, openDatabase } from '../support/databases.js'
import { describeIf, testIf } from '../support/skips.js'
import { newProject } from './project.js'

for (const engine of ['sqlite', 'postgres', 'mariadb']) {
  const { cwd, write, knex, run } = newProject(engine === 'postgres' ? 'commonjs' : 'module')
  const file = { client: 'better-sqlite3', connection: { filename: join(cwd, 'app.db') }, useNullAsDefault: true }
  const db = engine === 'sqlite' ? connect(file) : await openDatabase(engine)
  if (db) await createNotes(db)

  describeIf(db, 'needs its server')(engine, () => {
    const url = db?.url ?? 'sqlite:app.db'

    test('a suggested list passes its check, and Knex runs the migration for its indexes', async () => {
      const ci = db.url ? { client: db.client.config.client, connection: url } : file
      write('knexfile.cjs', `module.exports = ${JSON.stringify({ ci })}`)
      const { stdout } = await run('suggest', 'note', '--url', url)
      const more = "defaultSort: '-stars', search: ['title'], fullText: { table: 'note' }, key:"
      write('lists.mjs', stdout.replace('key:', more))
      const settings = ['--knexfile', 'knexfile.cjs', '--env', 'ci']
      const migrate = (step) => knex(`migrate:${step}`, ...settings)

      expect(await run('check', 'lists.mjs', ...settings)).toMatchObject({
        code: 1,
        stdout: expect.stringContaining('error unindexed_search (title)'),
      })
      const first = await run('check', 'lists.mjs', '--migration', ...settings)
      expect(first).toMatchObject({ code: 0, stdout: expect.stringContaining('advice unindexed_sort (stars)') })
      expect(await migrate('latest')).toMatchObject({ code: 0 })
      expect((await run('check', 'lists.mjs', ...settings, '--migration')).stdout).toBe('noteList: ok\n')
      expect(readdirSync(join(cwd, 'migrations'))).toHaveLength(1)
      expect(await migrate('rollback')).toMatchObject({ code: 0 })
    })

    testIf(engine === 'sqlite', 'one database is enough for an exit code')(
      'a wrong declaration fails the check',
      async () => {
        write(
          'wrong.js',
          (await run('suggest', 'note', '--url', url)).stdout.replace("stars: 'integer'", "stars: 'uuid'"),
        )
        const { code, stdout } = await run('check', 'wrong.js', '--url', url, '--json')
        expect(code).toBe(1)
        expect(JSON.parse(stdout).findings).toMatchObject([{ list: 'noteList', level: 'error', code: 'wrong_type' }])
      },
    )

    testIf(engine !== 'sqlite', 'SQLite has no password')(
      'a failure to connect does not show the password',
      async () => {
        const wrong = Object.assign(new URL(url), { password: 'hunter2', pathname: 'hunter2' })
        const { code, stdout, stderr } = await run('suggest', 'note', '--url', wrong.href, '--json')
        expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('Could not connect') })
        expect(stdout + stderr).not.toContain('hunter2')
      },
    )
  })
}

const { run, write } = newProject()
write('knexfile.js', "export default { ci: { client: 'better-sqlite3', connection: { filename: ':memory:' } } }")

test('--help prints the usage', async () => {
  expect(await run('--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('pagewright check <module>') })
})

test.each([
  ['suggest note', 'either --url or --knexfile'],
  ['suggest note --url sqlite:none.db', 'no SQLite database'],
  ['suggest note --knexfile knexfile.js --env live', 'one of: ci'],
  ['check knexfile.js --knexfile knexfile.js --env ci', 'must name its lists'],
])('pagewright %s says what is wrong', async (line, message) => {
  expect(await run(...line.split(' '))).toMatchObject({ code: 2, stderr: expect.stringContaining(message) })
})
