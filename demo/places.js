// The list behind the front page. Its grid, facets, summary, report and download all come from this one declaration.
import { defineList } from 'pagewright'
import { z } from 'zod'
import { onPage } from './report.js'

export const selectPlaces = (db) =>
  db('city')
    .join('country', 'country.code', 'city.country_code')
    .select('city.id', 'city.name', 'country.name as country', 'region', 'population', 'latitude', 'longitude')

const range = z.string().regex(/^\d+-\d*$/, 'Give a range such as 10000-100000, or 1000000- for no upper end')

/** As in a facet, a range includes its lower end and excludes its upper one. */
function populationIn(range) {
  const [from, to] = range.split('-')
  const atLeast = ['population', '>=', from]
  return to ? [atLeast, 'and', ['population', '<', to]] : atLeast
}

export const places = defineList({
  fields: {
    id: 'integer',
    name: { type: 'string', nullable: false },
    country: { type: 'string', nullable: false },
    region: { type: 'string', nullable: false },
    population: { type: 'integer', nullable: false },
    latitude: { type: 'number', nullable: false },
    longitude: { type: 'number', nullable: false },
  },
  defaultSort: '-population',
  search: ['name'],
  rank: true,
  fullText: { table: 'city' },
  namedFilters: {
    region: ['region', '='],
    country: ['country', '='],
    population: {
      schema: z.preprocess((given) => [given].flat(), z.array(range)),
      filter: (ranges) => ranges.flatMap((one) => [populationIn(one), 'or']),
    },
  },
  facets: { region: true, country: { limit: 250 }, population: { ranges: [10_000, 100_000, 1_000_000] } },
  summary: { people: ['population', 'sum'], countries: ['country', 'distinct'] },
  groups: { region: true, country: true },
  // The report shows every country on one page.
  maxSize: 250,
  onPage,
})
