// Filters and sorts by the documented rules, on the wire form and with no code from the library.

const micros = (text) => {
  const [whole, fraction = ''] = text.replace('Z', '').replace(' ', 'T').split('.')
  return BigInt(Date.parse(`${whole}Z`)) * 1000n + BigInt(fraction.padEnd(6, '0'))
}

const COMPARABLE = {
  string: (text) => Buffer.from(text).toString('hex'),
  bigint: BigInt,
  decimal: Number,
  boolean: Number,
  datetime: micros,
}

export function compare(type, a, b) {
  const [x, y] = [a, b].map(COMPARABLE[type] ?? ((value) => value))
  return x < y ? -1 : x > y ? 1 : 0
}

export const not = (truth) => (truth === null ? null : !truth)
export const some = (truths) => (truths.includes(true) ? true : truths.includes(null) ? null : false)
export const every = (truths) => not(some(truths.map(not)))

export function testValue(type, stored, operator, value) {
  if (operator.startsWith('not ')) return not(testValue(type, stored, operator.slice(4), value))
  if (operator === '!=' || operator === 'is not') return not(testValue(type, stored, '=', value))
  if (value === null) return stored === null
  if (operator === 'in') return some(value.map((one) => testValue(type, stored, '=', one)))
  if (stored === null) return null
  if (operator === 'between') return compare(type, stored, value[0]) >= 0 && compare(type, stored, value[1]) <= 0
  const method = { like: 'includes', 'starts with': 'startsWith', 'ends with': 'endsWith' }[operator]
  if (method) return String(stored).toLowerCase()[method](value.toLowerCase())
  const order = compare(type, stored, value)
  return { '=': order === 0, '<': order < 0, '<=': order <= 0, '>': order > 0, '>=': order >= 0 }[operator]
}

/** True, false or null. `condition` tests one `[field, operator, value]`. */
export function holds(filters, condition) {
  if (typeof filters[0] === 'string') return condition(filters)
  const alternatives = []
  let joiner = 'or'
  for (const node of filters) {
    if (node.length === 1 && typeof node[0] === 'string') {
      joiner = node[0] === 'not' ? 'or not' : node[0]
      continue
    }
    const truth = holds(node, condition)
    if (joiner.startsWith('or')) alternatives.push([])
    alternatives.at(-1).push(joiner.endsWith('not') ? not(truth) : truth)
    joiner = 'or'
  }
  return some(alternatives.map(every))
}

export const matching = (rows, types, filters) =>
  rows.filter(
    (row) =>
      !filters || holds(filters, ([name, operator, value]) => testValue(types[name], row[name], operator, value)),
  )

/** Sorts by keys such as `-stock`, then by id in the last key's direction. */
export function sorted(rows, types, sort, nullsAreLargest) {
  const keys = [...sort, sort.at(-1)?.startsWith('-') ? '-id' : 'id']
  return rows.toSorted((a, b) => {
    for (const key of keys) {
      const name = key.replace('-', '')
      const [x, y] = [a[name], b[name]]
      const order =
        x === null || y === null
          ? ((x === null) - (y === null)) * (nullsAreLargest ? 1 : -1)
          : compare(types[name], x, y)
      if (order) return key === name ? order : -order
    }
    return 0
  })
}
