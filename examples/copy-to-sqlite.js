// Copies a paged API into SQLite. With the demo running:
//   node examples/copy-to-sqlite.js 'http://127.0.0.1:3000/cities?sort=id&size=1000' cities.sqlite
import Database from 'better-sqlite3'
import { WalkError, walkPages } from 'pagewright/client'

const [url, file] = process.argv.slice(2)
if (!url || !file) {
  console.error('Usage: node examples/copy-to-sqlite.js URL FILE')
  process.exit(2)
}

const db = new Database(file)
db.exec('create table if not exists item (id text primary key not null, json text not null)')
const insert = db.prepare('insert into item values (?, ?) on conflict (id) do nothing')

let added = 0
const onBatch = db.transaction((items) => {
  for (const item of items) {
    if (item.id === undefined) throw new Error('These items have no "id" to tell them apart by.')
    added += insert.run(String(item.id), JSON.stringify(item)).changes
  }
})

function onProgress({ items, total }) {
  const bar = total ? `[${'#'.repeat(Math.min(30, Math.round((30 * items) / total))).padEnd(30)}] ` : ''
  process.stderr.write(`\r${bar}${items} of ${total ?? 'unknown'}`)
}

let seen = 0
try {
  for await (const { items } of walkPages(url, { onBatch, onProgress })) seen += items.length
} catch (error) {
  if (!(error instanceof WalkError)) throw error
  console.error(`\n${error.message}`)
  process.exitCode = 1
}
console.log(`\nAdded ${added} rows, and skipped ${seen - added} that were there already.`)
