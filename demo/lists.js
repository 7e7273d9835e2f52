import { defineList } from 'pagewright'

/** Shows the page's console what ran. A real API would log this, never send it. */
function onPage({ statements, timings }, req) {
  if (req.get('x-console')) req.res.set('x-report', encodeURIComponent(JSON.stringify({ statements, timings })))
}

const required = (type) => ({ type, nullable: false })

export const cities = defineList({
  fields: {
    id: 'integer',
    name: required('string'),
    country_code: required('string'),
    population: required('integer'),
    latitude: required('number'),
    longitude: required('number'),
  },
  search: ['name'],
  namedFilters: { country: ['country_code', '='], min_population: ['population', '>='] },
  onPage,
})

export const countries = defineList({
  fields: { code: 'string', name: required('string'), region: required('string'), capital: 'string', area: 'number' },
  key: 'code',
  search: ['name'],
  defaultSort: 'name',
  onPage,
})
