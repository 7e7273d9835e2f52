import { defineList } from 'pagewright'

/** Shows the page's console what ran. A real API would log this, never send it. */
function onPage({ statements, timings }, req) {
  if (req.get('x-console')) req.res.set('x-report', encodeURIComponent(JSON.stringify({ statements, timings })))
}

const required = (type) => ({ type, nullable: false })

export function defineLists(db) {
  const cities = defineList({
    fields: {
      id: 'integer',
      name: required('string'),
      country_code: required('string'),
      population: required('integer'),
      latitude: required('number'),
      longitude: required('number'),
    },
    search: ['name'],
    defaultSort: '-population',
    namedFilters: { country: ['country_code', '='], min_population: ['population', '>='] },
    relations: { country: { one: db('country'), from: 'country_code', to: 'code', list: () => countries } },
    onPage,
  })

  const countries = defineList({
    fields: { code: 'string', name: required('string'), region: required('string'), capital: 'string', area: 'number' },
    key: 'code',
    search: ['name'],
    defaultSort: 'name',
    relations: { cities: { many: db('city'), from: 'code', to: 'country_code', list: cities, limit: 3 } },
    onPage,
  })

  return { cities, countries }
}
