const { DataTable, jQuery } = window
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
  order: [[2, 'desc']],
  autoWidth: false,
  layout: { top1: 'searchBuilder' },
  language: { searchBuilder: { title: '', add: 'Add a condition' } },
})
table.on('preXhr', () => problem.replaceChildren())

jQuery('#country')
  .select2({ ajax: { url: '/countries/select' }, placeholder: 'All countries', allowClear: true, width: '100%' })
  .on('change', ({ target }) => table.ajax.url(`/cities/table?country=${encodeURIComponent(target.value)}`).load())
  .on('select2:open', () => document.querySelector('.select2-search__field').focus())
