import fc from 'fast-check'

/** Fixed, so that a run can be repeated. Set SEED and RUNS to explore further. */
export const seeded = (numRuns) => ({
  seed: Number(process.env.SEED ?? 20240301),
  numRuns: numRuns * Number(process.env.RUNS ?? 1),
})

// Few values a type, so that rows tie and filters hit.
const VALUES = {
  string: ['', 'a', 'A', 'ab', 'a_b', 'a%', 'é', 'É', 'e', 'ße', '[a]', 'a*?', 'a\\b', "o'!", '😀', '007'],
  integer: [-2147483648, -1, 0, 1, 2, 7, 2147483647],
  bigint: ['-9223372036854775808', '-1', '0', '9007199254740992', '9007199254740993', '9223372036854775807'],
  number: [-1.5, 0, 1e-7, 0.1, 0.3, 0.30000000000000004, 2, 123456789.125],
  decimal: ['-0.01', '0.01', '1.25', '1.26', '99999999.99'],
  boolean: [true, false],
  date: ['1969-12-31', '2024-02-29', '2024-03-01'],
  datetime: [
    '1969-12-31 23:59:59.500000',
    '2024-03-10 02:30:00.000000',
    '2024-03-10 02:30:00.000001',
    '2024-03-10 02:30:00.000999',
    '2024-03-10 02:30:00.001000',
    '2024-11-03 01:30:00.000000',
  ],
  uuid: [
    '00000000-0000-4000-8000-000000000001',
    '0a000000-0000-4000-8000-000000000000',
    'f0000000-0000-4000-8000-000000000000',
  ],
}

/** An id, and a nullable column of each type. */
export const sampleFields = {
  id: 'integer',
  ...Object.fromEntries(Object.keys(VALUES).map((type) => [`a_${type}`, type])),
}

const valueOfType = (type) => fc.constantFrom(...VALUES[type])

/** Rows with ids from 1. */
export function rowsOf(fields, maxLength, overrides = {}) {
  const columns = Object.entries(fields).map(([name, type]) => [
    name,
    fc.option(overrides[name] ?? valueOfType(type), { freq: 4 }),
  ])
  return fc
    .array(fc.record(Object.fromEntries(columns)), { maxLength, size: 'max' })
    .map((rows) => rows.map((row, i) => ({ ...row, id: i + 1 })))
}

export function conditionOn(fields) {
  return fc.constantFrom(...Object.entries(fields)).chain(([name, type]) => {
    const value = valueOfType(type)
    const form = (operators, operand) => fc.tuple(fc.constant(name), fc.constantFrom(...operators), operand)
    const text = form(['like', 'not like', 'starts with', 'ends with'], valueOfType('string'))
    return fc.oneof(
      form(['=', '!=', '<', '<=', '>', '>='], value),
      form(['in', 'not in'], fc.array(value, { maxLength: 3 })),
      form(['between', 'not between'], fc.tuple(value, value)),
      form(['is', 'is not', '=', '!='], fc.constant(null)),
      ...(type === 'string' ? [text, text] : []),
    )
  })
}

/** Nested groups of conditions, with every joiner and with none. */
export function filtersOf(condition, depth = 2) {
  if (depth === 0) return condition
  const node = filtersOf(condition, depth - 1)
  const joiner = fc.constantFrom([['and']], [['or']], [['and not']], [['or not']], [])
  const group = fc
    .tuple(fc.constantFrom([], [], [['not']]), node, fc.array(fc.tuple(joiner, node), { maxLength: 3 }))
    .map(([lead, first, rest]) => [...lead, first, ...rest.flatMap(([join, next]) => [...join, next])])
  return fc.oneof(condition, group)
}

export const sortOf = (fields) =>
  fc
    .uniqueArray(fc.tuple(fc.constantFrom('', '-'), fc.constantFrom(...Object.keys(fields))), {
      maxLength: 3,
      selector: ([, name]) => name,
    })
    .map((keys) => keys.map((key) => key.join('')))
