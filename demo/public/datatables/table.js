const { DataTable, jQuery } = window
const order = document.querySelector('#order')
const problem = document.querySelector('#table-error')

// A refusal is shown beside the table rather than in an alert. The server has escaped it.
DataTable.ext.errMode = (_settings, _note, message) => {
  problem.innerHTML = message.replace(/^.*? - /, '')
}

const number = (decimals) => ({ type: 'num', render: DataTable.render.number(',', '.', decimals) })

const table = new DataTable('#cities', {
  serverSide: true,
  ajax: '/cities/table',
  columns: [
    { data: 'name', title: 'City', type: 'string' },
    { data: 'country.name', title: 'Country', type: 'string' },
    { data: 'population', title: 'Population', ...number(0) },
    { data: 'latitude', title: 'Latitude', ...number(2) },
    { data: 'longitude', title: 'Longitude', ...number(2) },
  ],
  // The server ranks a search only if the request has no sort.
  order: [],
  autoWidth: false,
  layout: { top1: 'searchBuilder' },
  language: { searchBuilder: { title: '', add: 'Add a condition' } },
})
table.on('preXhr', () => problem.replaceChildren())

table.on('draw', () => {
  const [column] = table.order().find(([, direction]) => direction) ?? []
  const unsorted = table.search().trim() ? 'Best match first' : 'Largest first'
  order.textContent = column === undefined ? unsorted : `Sorted by ${table.column(column).title()}`
})

const picker = (selector, placeholder, ajax) =>
  jQuery(selector)
    .select2({ ajax, placeholder, allowClear: true, width: '100%' })
    .on('select2:open', () => document.querySelector('.select2-container--open .select2-search__field').focus())

const country = picker('#country', 'All countries', { url: '/countries/select' })
const city = picker('#city', 'All cities', {
  url: '/cities/select',
  data: (params) => ({ ...params, country: country.val() }),
})
country.on('change', () => city.val(null).trigger('change'))
city.on('change', () => {
  const picked = new URLSearchParams({ country: country.val() ?? '', city: city.val() ?? '' })
  table.ajax.url(`/cities/table?${picked}`).load()
})
