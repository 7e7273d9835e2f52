// The minimum, maximum or sum of one row is that row's value. So such a field must behave as the column's own field does.
import { defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.js'

const TIMES = ['2024-01-31 23:30:00.123456', '2024-02-01 00:30:00', '2024-01-31 12:00:00', '2023-12-31 20:00:00']
const LABELS = ['low', 'high', 'mid', 'top']
const FRACTIONS = ['0.1', '0.7', '10.3', '9.25']
const everywhere = (type) => ({ sqlite: type, postgres: type, mariadb: type })

/** A field, its column's type on each database that has one, and four values. */
const COLUMNS = {
  zoned: ['datetime', { postgres: 'timestamptz', mariadb: 'timestamp(6) null' }, TIMES],
  local: ['datetime', { sqlite: 'text', postgres: 'timestamp', mariadb: 'datetime(6)' }, TIMES],
  unix: [{ type: 'datetime', storedAs: 'seconds' }, everywhere('bigint'), [1706743800, 1706747400, 5, 1704052800]],
  day: ['date', everywhere('date'), TIMES.map((time) => time.slice(0, 10))],
  clock: ['time', everywhere('time'), TIMES.map((time) => time.slice(11, 19))],
  label: ['string', { postgres: 'level', mariadb: "enum('low', 'mid', 'high', 'top')" }, LABELS],
  members: ['string', { mariadb: "set('low', 'mid', 'high', 'top')" }, LABELS],
  word: ['string', everywhere('varchar(9)'), ['b', 'A', 'é', 'C']],
  folded: [{ type: 'string', ignoreCase: true }, everywhere('varchar(9)'), ['b', 'A', 'a', 'C']],
  padded: ['string', everywhere('char(9)'), LABELS],
  address: ['string', { postgres: 'inet' }, ['10.0.0.1', '9.0.0.1', '10.0.0.2', '1.1.1.1']],
  single: ['number', { postgres: 'real', mariadb: 'float' }, FRACTIONS],
  twice: ['number', everywhere('double precision'), FRACTIONS],
  price: ['decimal', everywhere('decimal(10, 2)'), FRACTIONS],
  loose: ['decimal', everywhere('double precision'), FRACTIONS],
  cash: ['decimal', { postgres: 'money' }, FRACTIONS],
  big: ['bigint', everywhere('bigint'), ['9007199254740993', '9007199254740992', '5', '-9007199254740995']],
  era: ['integer', { mariadb: 'year' }, [2001, 1999, 2024, 1970]],
  inner: [
    { type: 'integer', path: 'n' },
    { sqlite: 'text', postgres: 'jsonb', mariadb: 'json' },
    [10, 9, 100, 2].map((n) => `{"n":${n}}`),
  ],
  innerText: [
    { type: 'string', path: 'n' },
    { sqlite: 'text', postgres: 'jsonb', mariadb: 'json' },
    LABELS.map((n) => `{"n":"${n}"}`),
  ],
}
const columnsOn = (engine) => Object.entries(COLUMNS).filter(([, [, types]]) => types[engine])

await onEachDatabase(
  async (db, engine) => {
    if (engine === 'postgres') await db.raw("create type level as enum ('low', 'mid', 'high', 'top')")
    await db.schema.createTable('sample', (table) => {
      table.integer('id').primary()
      for (const [name, [, types]] of columnsOn(engine)) table.specificType(name, types[engine])
    })
    const row = (n) => Object.fromEntries(columnsOn(engine).map(([name, [, , values]]) => [name, values[n] ?? null]))
    await db('sample').insert([0, 1, 4, 2, 3, 0, 1].map((n, i) => ({ id: i + 1, ...row(n) })))
  },
  (db, engine) => {
    const cases = columnsOn(engine).flatMap(([name, [field]]) =>
      (['number', 'decimal', 'integer', 'bigint'].includes(field.type ?? field) && name !== 'single'
        ? ['max', 'sum']
        : ['max']
      ).map((kind) => [kind, name, typeof field === 'string' ? { type: field } : field]),
    )

    test.each(cases)('the %s of the column "%s"', async (kind, column, field) => {
      const isTime = field.type.startsWith('date')
      const options = {
        timeZone: 'Asia/Tokyo',
        facets: { value: isTime ? { by: 'month' } : true },
        groups: { value: isTime ? { field: 'value', by: 'month' } : true },
        summary: { different: ['value', 'distinct'] },
      }
      const plain = defineList({ ...options, fields: { id: 'integer', value: { ...field, column } } })
      // MariaDB and MySQL give the greatest of an ENUM or a SET as text.
      const isText = engine === 'mariadb' && ['label', 'members'].includes(column)
      const asText = db('sample').select('id', db.raw('concat(??) as ??', [column, column]))
      const aggregated = defineList({
        ...options,
        fields: { id: 'integer', value: { ...field, path: undefined, aggregate: ['self.value', kind] } },
        relations: { self: { many: db('sample'), from: 'id', to: 'id', list: plain } },
      })
      async function behaviourOf(list, base = db('sample')) {
        const ask = (params, on = list) => paginate(base, { fields: 'id,value', ...params }, { list: on })
        const feed = list.with({ strategy: 'cursor' })
        const { items, facets, summary } = await ask({ facets: 'value', summary: 'different' })
        const pages = [await ask({ sort: 'value', size: 2 }, feed)]
        while (pages.at(-1).next_cursor && pages.length < 6)
          pages.push(await ask({ sort: 'value', size: 2, after: pages.at(-1).next_cursor }, feed))
        const filtered = {}
        for (const sign of ['=', '>', ...(field.type === 'string' ? ['like'] : [])])
          filtered[sign] = (await ask({ filters: ['value', sign, items[0].value] })).items.map(({ id }) => id).join()
        const groups = (await ask({ group: 'value', fields: undefined })).items
        return {
          items,
          facets,
          summary,
          groups,
          filtered,
          sorted: (await ask({ sort: 'value' })).items.map(({ id }) => id).join(),
          walked: pages
            .flatMap((page) => page.items)
            .map(({ id }) => id)
            .join(),
        }
      }
      expect(await behaviourOf(aggregated)).toEqual(await behaviourOf(plain, isText ? asText : undefined))
    })
  },
)
