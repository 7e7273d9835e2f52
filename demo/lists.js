import { defineList } from 'pagewright'
import { onPage } from './report.js'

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
    rank: true,
    like: { ignoreAccents: true },
    defaultSort: '-population',
    namedFilters: { city: ['id', '='], country: ['country_code', '='], min_population: ['population', '>='] },
    relations: { country: { one: db('country'), from: 'country_code', to: 'code', list: () => countries } },
    onPage,
  })

  const countries = defineList({
    fields: { code: 'string', name: required('string'), region: required('string'), capital: 'string', area: 'number' },
    key: 'code',
    search: ['name'],
    rank: true,
    like: { ignoreAccents: true },
    defaultSort: 'name',
    relations: { cities: { many: db('city'), from: 'code', to: 'country_code', list: cities, limit: 3 } },
    onPage,
  })

  return { cities, countries }
}
