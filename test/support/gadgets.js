// A table with a column for each of the richer field types, and generated rows and conditions for it.
import fc from 'fast-check'
import { createTable } from './databases.js'

const KEY = `it's "odd"? 1.0`

export const gadgetFields = {
  id: 'integer',
  name: { type: 'string', ignoreCase: true },
  state: { type: 'enum', values: ['new', 'old', 'sold'] },
  specs: 'json',
  width: { type: 'integer', column: 'specs', path: 'size.width' },
  ratio: { type: 'number', column: 'specs', path: 'size.width' },
  cost: { type: 'decimal', column: 'specs', path: 'cost' },
  colour: { type: 'string', column: 'specs', path: [KEY] },
  shade: { type: 'string', column: 'specs', path: 'cost', ignoreCase: true },
  boxed: { type: 'boolean', column: 'specs', path: 'cost' },
  tags: { type: 'array', of: 'string' },
  sizes: { type: 'array', of: 'integer' },
  notes: { type: 'array', of: 'string', storedAs: 'json' },
  codes: { type: 'array', of: 'integer', column: 'notes', storedAs: 'json' },
  opens: 'time',
  seen: { type: 'datetime', storedAs: 'seconds' },
  touched: { type: 'datetime', storedAs: 'milliseconds' },
  day: { type: 'date', column: 'seen', storedAs: 'seconds' },
  uid: { type: 'uuid', storedAs: 'binary' },
}

const TEXTS = ['', 'red', 'Red', 'RED', 'a,b', 'say "x"', 'null', '7', 'c:\\d', '😀']
const WHOLES = [-3, 0, 7, 10, 100]
const TIMES = ['00:00:00', '09:30:00', '09:30:00.25', '23:59:59']
const UIDS = ['00', '7f', '80', 'ff'].map((byte) => `${byte}000000-0000-4000-8000-0000000000${byte}`)
const INSTANTS = ['1969-12-31T23:59:59Z', '2024-03-01T00:00:00Z', '2024-03-01T10:00:00Z', '2024-03-01T23:59:59Z']

const from = (values) => fc.constantFrom(...values)
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 6 })
const listOf = (values) => fc.array(from(values), { maxLength: 3 })
const anyJson = from([...TEXTS, ...WHOLES, 1.5, -0.25, 1e20, true, false, null, ['red', 7], { width: 7 }])

const row = fc.record({
  name: orNull(from(TEXTS)),
  state: orNull(from(gadgetFields.state.values)),
  specs: fc.oneof(anyJson, {
    weight: 6,
    arbitrary: fc.record({
      size: fc.oneof(anyJson, { weight: 4, arbitrary: fc.record({ width: anyJson }) }),
      cost: anyJson,
      [KEY]: anyJson,
    }),
  }),
  tags: orNull(listOf(TEXTS)),
  sizes: orNull(listOf(WHOLES)),
  notes: fc.oneof(anyJson, { weight: 5, arbitrary: fc.array(anyJson, { maxLength: 4 }) }),
  opens: orNull(from(TIMES)),
  seen: orNull(from(INSTANTS).map((time) => Date.parse(time) / 1000)),
  touched: orNull(fc.tuple(from(INSTANTS), from([0, 1, 999])).map(([time, more]) => Date.parse(time) + more)),
  uid: orNull(from(UIDS).map((uid) => Buffer.from(uid.replaceAll('-', ''), 'hex'))),
})

export const gadgets = fc.sample(row, { seed: 7, numRuns: 70 }).map((one, i) => ({ id: i + 1, ...one }))

export function createGadgets(db, engine) {
  const isPg = engine === 'postgres'
  const json = (value) => (value === null ? null : JSON.stringify(value))
  const columns = {
    id: 'integer',
    name: 'string',
    state: 'string',
    specs: isPg ? 'jsonb' : 'json',
    tags: isPg ? 'varchar(20)[]' : 'json',
    sizes: isPg ? 'integer[]' : 'json',
    notes: 'json',
    opens: engine === 'sqlite' ? 'text' : 'time(3)',
    seen: 'integer',
    touched: 'bigint',
    uid: { postgres: 'bytea', mariadb: 'binary(16)', sqlite: 'blob' }[engine],
  }
  const array = (value) => (isPg ? value : json(value))
  // Every other NULL is JSON's own.
  const document = (value, id) => (id % 2 ? json(value) : JSON.stringify(value))
  const rows = gadgets.map((one) => ({
    ...one,
    specs: document(one.specs, one.id),
    notes: document(one.notes, one.id),
    tags: array(one.tags),
    sizes: array(one.sizes),
  }))
  return createTable(db, 'gadget', columns, rows)
}

const TIME_INPUTS = [...INSTANTS, '2024-03-01', '2024-03-01T10:00:00.0005Z', '2024-03-01T23:59:59.999Z']
const INPUTS = {
  name: TEXTS,
  state: gadgetFields.state.values,
  width: WHOLES,
  ratio: [...WHOLES, 1.5],
  cost: ['7', '1.50', '-0.25'],
  colour: TEXTS,
  shade: TEXTS,
  boxed: [true, false],
  opens: [...TIMES, '9:30', '09:30:00.250'],
  seen: TIME_INPUTS,
  touched: TIME_INPUTS,
  day: ['1969-12-31', '2024-03-01'],
  uid: UIDS,
}
const ELEMENTS = { tags: TEXTS, notes: TEXTS, sizes: [...WHOLES, 2 ** 40], codes: WHOLES }

const form = (name, operators, value) => fc.tuple(fc.constant(name), from(operators), value)

// In SQL, `day` sorts by the time of day that its column also holds.
const { day: _, ...sortable } = INPUTS
export const sortableGadgetFields = sortable

export const gadgetCondition = fc.oneof(
  from(Object.keys(gadgetFields)).chain((name) => form(name, ['is', 'is not', '='], fc.constant(null))),
  ...Object.entries(INPUTS).map(([name, values]) =>
    fc.oneof(form(name, ['=', '!=', '<', '<=', '>', '>='], from(values)), form(name, ['in', 'not in'], listOf(values))),
  ),
  ...Object.entries(ELEMENTS).map(([name, values]) =>
    fc.oneof(form(name, ['has'], from(values)), form(name, ['has any', 'has all'], listOf(values))),
  ),
  from(['colour', 'state', 'uid', 'seen', 'day', 'opens', 'width']).chain((name) =>
    form(name, ['like', 'starts with'], from(['RE', 'ol', '7f0', '0-4000', '2024-03', '23:59', '10'])),
  ),
)
