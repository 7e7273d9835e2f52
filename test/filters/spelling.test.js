// A search finds what people type: any apostrophe, words without their vowel marks, and words within unspaced text.
import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { textIndexFor } from '../support/text-index.js'

const fields = { id: 'integer', name: 'string' }
const [STRAIGHT, CURLY, MIXED] = ["Nell O'Rourke", 'Ada O’Rourke', "rock ‘n' Röll"]
const [ARABIC, BARE_ARABIC, HEBREW, BARE_HEBREW] = ['هذه مَدْرَسَة', 'مدرسة', 'שָׁלוֹם עוֹלָם', 'בית־שלום']
const [TOKYO, KYOTO, BEIJING, THAI, PIZZA] = [
  '東京都の天気',
  '京都市 guide',
  '我在北京大学读书',
  'ผมชอบกินข้าวผัด',
  'hot🍕slice',
]
const ROWS = [
  STRAIGHT,
  CURLY,
  MIXED,
  'Ira O Rourke',
  ARABIC,
  BARE_ARABIC,
  HEBREW,
  BARE_HEBREW,
  TOKYO,
  KYOTO,
  BEIJING,
  THAI,
  PIZZA,
  null,
].map((name, i) => ({ id: i + 1, name }))

const quick = defineList({ fields, search: ['name'] })
const LISTS = {
  quick,
  ignoreAccents: quick.with({ like: { ignoreAccents: true } }),
  fullText: quick.with({ fullText: { table: 'spelt' } }),
}

// biome-ignore format: a table reads best as rows
const CASES = [
  ['quick ignoreAccents', "o'rourke", [STRAIGHT, CURLY]],
  ['quick ignoreAccents', 'O’Rourke', [STRAIGHT, CURLY]],
  ['quick ignoreAccents', '"rock \'n’ röll"', [MIXED]],
  ['fullText', 'nell O’Rourke', [STRAIGHT]],
  ['quick', 'مدرسة', [BARE_ARABIC]],
  ['ignoreAccents fullText', 'مدرسة', [ARABIC, BARE_ARABIC]],
  ['ignoreAccents fullText', 'مُدَرِّسة', [ARABIC, BARE_ARABIC]],
  ['ignoreAccents fullText', 'שלום', [HEBREW, BARE_HEBREW]],
  ['ignoreAccents fullText', 'שָׁלוֹם עולם', [HEBREW]],
  ['ignoreAccents', 'ביתשלום', []],
  ['fullText', 'درسة', []],
  ['quick fullText', '京都', [TOKYO, KYOTO]],
  ['quick fullText', '京都 gui', [KYOTO]],
  ['fullText', '京都 uide', []],
  ['quick fullText', '大学', [BEIJING]],
  ['quick fullText', 'ข้าว', [THAI]],
  ['quick fullText', '🍕', [PIZZA]],
  ['quick fullText', '🍔', []],
  ['quick fullText', '%', []],
].flatMap(([kinds, ...rest]) => kinds.split(' ').map((kind) => [kind, ...rest]))

function declare(base) {
  const found = async (params, list) => (await paginate(base(), params, { list })).items.map(({ name }) => name)

  test.each(CASES)('%s search for %s', async (kind, search, expected) => {
    expect(await found({ search }, LISTS[kind])).toEqual(expected)
  })

  test('a like filter keeps apostrophes apart, and ignores vowel marks as it does accents', async () => {
    expect(await found({ filters: ['name', 'like', 'O’R'] }, quick)).toEqual([CURLY])
    expect(await found({ filters: ['name', 'starts with', 'שלום'] }, LISTS.ignoreAccents)).toEqual([HEBREW])
  })
}

describe('arrays', () => declare(() => fromArray(ROWS)))

await onEachDatabase(
  async (db) => {
    await createTable(db, 'spelt', fields, ROWS)
    for (const statement of textIndexFor(db, LISTS.fullText).up) await db.raw(statement)
  },
  (db) => declare(() => db('spelt')),
)
