import { defineList, exportList, fromArray } from 'pagewright'
import { expect, test } from 'vitest'

const owners = defineList({ fields: { id: 'integer', name: 'string', pin: { type: 'string', hidden: true } } })
const list = defineList({
  fields: {
    id: 'integer',
    sum: 'decimal',
    rate: 'number',
    note: 'string',
    at: 'datetime',
    day: 'date',
    cost: { type: 'decimal', hidden: true },
  },
  relations: { owner: { one: fromArray([{ id: 1, name: 'Ann', pin: '1234' }]), from: 'id', to: 'id', list: owners } },
})
const ROW = {
  id: 1,
  sum: '-1200.50',
  rate: 0.25,
  note: '1.5',
  at: '2025-04-30T22:30:00Z',
  day: '2025-04-30',
  cost: '3',
  extra: 'x',
}

async function lines(request, options, changes) {
  const file = await exportList(fromArray([{ ...ROW, ...changes }]), request, { list, bom: false, ...options })
  return (await file.text()).split('\r\n').slice(0, -1)
}
const cell = async (name, options, value) => (await lines({ fields: name }, options, value && { [name]: value }))[1]

test('a decimal comma goes into numbers and decimals and no text, and is quoted between commas', async () => {
  expect((await lines('fields=id,sum,rate,note', { decimal: ',', delimiter: ';' }))[1]).toBe('1;-1200,50;0,25;1.5')
  expect((await lines('fields=id,sum,rate,note', { decimal: ',' }))[1]).toBe('1,"-1200,50","0,25",1.5')
})

test.each(['-1.200,50', '-1,200.50', '-1 200,5', '-1\u202f200', "-1'200.50", '+3', '-1e-7'])(
  'the numeral %j from `map` is not made text',
  async (sum) => {
    expect(await cell('sum', { delimiter: ';', map: () => ({ sum }) })).toBe(sum)
    expect((await lines('', { delimiter: ';', map: () => ({ Sum: sum }), columns: ['Sum'] }))[1]).toBe(sum)
  },
)

test.each(['=1+1', ' =1+1', '\u00a0@A1', '\u0001+A1', '\u200b-A1', '\ufeff \t=A1', '-1+1', '\tx'])(
  '%j is made text in a title and in any column',
  async (text) => {
    const map = () => ({ note: text, sum: text, own: text })
    const options = { map, columns: ['note', 'sum', 'own'], headers: { own: text } }
    expect(await lines('', options)).toEqual([`note,sum,'${text}`, `'${text},'${text},'${text}`])
  },
)

test.each([
  ['Europe/Berlin', '2025-04-30T22:30:00Z', '2025-05-01 00:30:00'],
  ['Europe/Berlin', '2025-01-31T22:30:00.999Z', '2025-01-31 23:30:00'],
  ['America/Los_Angeles', '2025-01-01T03:00:00Z', '2024-12-31 19:00:00'],
  ['Asia/Kathmandu', '1999-12-31T18:15:00Z', '2000-01-01 00:00:00'],
  ['UTC', '2025-04-30T22:30:00Z', '2025-04-30 22:30:00'],
])('in %s, %s is written as %s', async (timeZone, at, expected) => {
  expect(await cell('at', { timeZone }, at)).toBe(expected)
  const map = (row) => ({ text: row.at, date: new Date(row.at) })
  expect((await lines('', { timeZone, map, columns: ['text', 'date'] }, { at }))[1]).toBe(`${expected},${expected}`)
})

test('a time zone moves no date and no text', async () => {
  const [, line] = await lines('fields=day,note', { timeZone: 'Asia/Tokyo' }, { note: ROW.at })
  expect(line).toBe(`2025-04-30,${ROW.at}`)
})

test.each([
  ['fields=sum', { columns: ['note', 'extra', 'id'] }, ['note,extra,id', '1.5,x,1']],
  ['', { columns: ['owner.name'] }, ['owner.name', 'Ann']],
  ['fields=owner.id', { columns: ['owner.name'], map: (row) => row }, ['owner.name', 'Ann']],
  [
    'fields=owner.id',
    { columns: ['Owner'], map: (row) => ({ Owner: { ...row.owner } }) },
    ['Owner', '"{""id"":1,""name"":""Ann""}"'],
  ],
  ['', { columns: ['id', 'note'], map: ({ id }) => ({ id }) }, ['id,note', '1,']],
  ['fields=sum', { columns: ['id'], map: (row) => ({ ...row }) }, ['id', '1']],
  ['', { columns: ['No.', 'Cost'], map: (row) => ({ Cost: row.cost, 'No.': row.id }) }, ['No.,Cost', '1,3']],
  ['fields=id,note', { map: ({ note, ...rest }) => rest }, ['id,note', '1,']],
  ['fields=id', { map: (row) => ({ ...row, added: 1 }) }, ['id', '1']],
])('"%s" with %j writes its columns', async (request, options, expected) => {
  expect(await lines(request, options)).toEqual(expected)
})

test.each([
  [{ map: (row) => ({ Nr: row.id }) }, /"Nr" but no "id".*`columns`/],
  [{ map: ({ note, ...rest }) => ({ ...rest, Text: note }) }, /"Text" but no "note"/],
  [{ map: (row) => row.id }, /Give an object/],
  [{ columns: ['Txt'], map: () => ({ Text: 1 }) }, /no key "Txt".*"Text"/],
  [{ columns: ['cost'] }, /hidden/],
  [{ columns: ['owner.pin'] }, /no key "owner.pin"/],
  [{ columns: ['owner.nmae'] }, /no key "owner.nmae"/],
  [{ columns: [] }, /one or more/],
  [{ columns: ['id'], format: 'ndjson' }, /for CSV/],
  [{ decimal: ';' }, /decimal must/],
  [{ timeZone: 'Berlin' }, /IANA/],
])('%j is refused before any byte', (options, message) =>
  expect(exportList(fromArray([ROW]), '', { list, ...options })).rejects.toMatchObject({
    name: 'ConfigError',
    message: expect.stringMatching(message),
  }),
)
