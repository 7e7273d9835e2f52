// Request bodies near the size limit: the places where each protocol reads a param, and what may be put there.
const SIZE = 1_000_000

/** Marks the place for the filling in a param's value. */
const _ = '<filling>'

const mui = (operator, field = 'name') => ({ filterModel: { items: [{ field, operator, value: _ }] } })
const tabulated = (type) => ({ filter: [{ field: 'name', type, value: _ }] })
const column = (more) => ({ columns: [{ data: 'name', ...more }] })
const each = (...names) => names.map((name) => ({ [name]: _ }))

/** By the name of each list in `server.js`. */
export const PLACES = {
  nodes: [
    ...each('filters', 'sort', 'order', 'fields', 'includes', 'search', 'page', 'size', 'unread'),
    { filters: ['name', 'in', _] },
  ],
  feed: each('after', 'before'),
  byField: [...each('id', 'name', 'children', 'ids'), { id: { in: _ } }, { name: { like: _ } }],
  envelope: each('sort', 'page'),
  limitOffset: each('limit', 'offset'),
  perPage: each('per_page', 'filters'),
  table: [
    ...each('columns', 'order', 'search', 'searchBuilder', 'draw'),
    column({ name: _ }),
    column({ search: { value: _ } }),
    column({ search: { value: _, regex: true } }),
    column({ search: { fixed: _ } }),
    column({ columnControl: { list: _ } }),
    { ...column(), search: { groups: _ } },
    { ...column(), searchBuilder: { criteria: _ } },
  ],
  select2: each('ids', 'term'),
  agGrid: [
    ...each('filterModel', 'sortModel', 'groupKeys', 'context'),
    { filterModel: { name: { filterType: 'set', values: _ } } },
    { filterModel: { name: { filterType: 'text', type: 'equals', filter: _ } } },
    { filterModel: { day: { filterType: 'date', operator: 'OR', conditions: _ } } },
  ],
  mui: [
    ...each('filterModel', 'sortModel', 'paginationModel', 'groupKeys'),
    { filterModel: { items: _ } },
    { filterModel: { quickFilterValues: _ } },
    mui('isAnyOf'),
    mui('equals'),
    mui('is', 'day'),
  ],
  tanstack: [
    ...each('sorting', 'columnFilters', 'globalFilter', 'rowSelection'),
    { columnFilters: [{ id: 'name', value: _ }] },
  ],
  tabulator: [...each('filter', 'sort'), ...['in', '=', 'keywords', 'smart', 'smarter'].map(tabulated)],
  reactAdmin: [...each('filter', 'sort', 'range', 'embed'), { filter: { name_like: _ } }],
  jsonServer: each('name_like', 'id', 'id_in', '1000_like', '_sort', '_order', '_embed', 'q'),
  jsonApi: [...each('filter', 'fields', 'page', 'include', 'sort'), { filter: { id: _ } }],
}

/** Members of lists and objects, as JSON. `#` stands for a number that differs in each. */
const MEMBERS = [
  '0',
  '#',
  '"n#"',
  `"${'Zoë '.repeat(95)}#"`,
  'null',
  '{}',
  '[]',
  '[[[[[[[[0]]]]]]]]',
  '{"34":0}',
  '{"1000":0,"a":0}',
  '{"k#":0}',
  '{"type":"today"}',
  '{"id":"name","value":"a"}',
  '{"field":"day","operator":"is","value":"2024-01-01"}',
  '{"field":"name","type":"smart","value":"a b c d e f g h i j k l m n"}',
  '{"columns":[0],"term":"a b c d e f g h i j k l m n o p q r s t"}',
  '{"data":"children.name"}',
]
const TEXTS = ['a', '9', ' ', ',', 'id,', '#,', 'ab ', 'a OR ', '.', '[', '{},', '\\', '%', '_', "'", 'é', '語']
const ESCAPES = ['+', '%41a', '%e9a', '%e9é', '%e9', '%2C']
const BRACKETS = ['', '[]', '[#]', '[k#]', '[#][1000]', '[k#][1000][a]', `[k#]${'[a]'.repeat(38)}`, '#', '#[a]']

/** Up to `count` copies of a unit, as many as fit in the size. */
function copies(unit, count, separator = '', size = SIZE) {
  const all = []
  for (let bytes = 0; all.length < count; ) {
    const copy = unit.replaceAll('#', all.length)
    bytes += Buffer.byteLength(copy) + separator.length
    if (bytes > size) break
    all.push(copy)
  }
  return all.join(separator)
}

/** A param's value as a form's pairs, with the filling's pair last. */
const pairsOf = (value, name) =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([key, member]) => pairsOf(member, name ? `${name}[${key}]` : key))
    : [[name, value]]

function asForm(place, write) {
  const pairs = pairsOf(place).map(([name, value]) => (value === _ ? write(name) : `${name}=${value}`))
  return pairs.join('&')
}

const asJson = (place, filling) => JSON.stringify(place).replace(`"${_}"`, () => filling)
const quoted = (text) => JSON.stringify(text).slice(1, -1)

/** Ways to fill a place: the units that each can repeat, and how it writes a body with `count` of one. */
export const FILLINGS = {
  list: [MEMBERS, (place, unit, count) => asJson(place, `[${copies(unit, count, ',')}]`)],
  object: [MEMBERS, (place, unit, count) => asJson(place, `{${copies(`"k#":${unit}`, count, ',')}}`)],
  'JSON text': [MEMBERS, (place, unit, count) => asJson(place, `"[${copies(quoted(unit), count, ',')}]"`)],
  text: [TEXTS, (place, unit, count) => asJson(place, `"${copies(quoted(unit), count)}"`)],
  nesting: [
    ['[]', '{"a":}', '{"criteria":[]}'],
    (place, unit, count) => {
      const depth = Math.min(count, Math.floor(SIZE / unit.length))
      const [, open, close] = /^(.*?)([\]}]+)$/.exec(unit)
      return asJson(place, `${open.repeat(depth)}0${close.repeat(depth)}`)
    },
  ],
  escapes: [ESCAPES, (place, unit, count) => asForm(place, (name) => `${name}=${copies(unit, count)}`)],
  brackets: [BRACKETS, (place, unit, count) => asForm(place, (name) => copies(`${name}${unit}=1`, count, '&'))],
  'bad escapes': [['%ff#=%ff', 'a=%ff'], (place, unit, count) => asForm(place, () => copies(unit, count, '&'))],
}

/** As many as fit, and numbers that stay just within the bounds on a request's parts, where the most work is done. */
export const COUNTS = [SIZE, 29_900, 14_900, 9900, 7400, 1990]
