import { fileURLToPath } from 'node:url'
import express from 'express'
import { agGrid, dataTables, describeList, select2 } from 'pagewright'
import { exportRoute, listRoute } from 'pagewright/express'
import { addIndexes } from './indexes.js'
import { defineLists } from './lists.js'
import { places, selectPlaces } from './places.js'

const VENDOR = [
  'ag-grid-community',
  'datatables.net',
  'datatables.net-dt',
  'datatables.net-searchbuilder',
  'datatables.net-searchbuilder-dt',
  'jquery',
  'select2',
  'swagger-ui-dist',
]

const folder = (path) => express.static(fileURLToPath(new URL(path, import.meta.url)))

export async function createApp(db) {
  const { cities, countries } = defineLists(db)
  const allPlaces = () => selectPlaces(db)
  const allCities = () => db('city')
  const allCountries = () => db('country')

  await addIndexes(db, [
    { query: allPlaces(), list: places, sorts: ['name', 'latitude', 'longitude'] },
    { query: allCities(), list: cities },
    { query: allCountries(), list: countries },
  ])

  const app = express()
  const paths = {}
  function serve(path, list, query, summary) {
    app.all(path, listRoute(list, query))
    paths[path] = { get: { summary, tags: [path.split('/')[1]], ...describeList(list) } }
  }

  // With a cache, scrolling counts the rows once, and a deep block starts from a landmark near it.
  const placesForGrid = places.with({ protocol: agGrid(), cache: { ttl: 600_000 } })
  serve('/places', places, allPlaces, 'Places, with facets, a summary and groups')
  serve('/places/grid', placesForGrid, allPlaces, 'Places, for AG Grid')
  app.get('/places.csv', exportRoute(places, allPlaces, { filename: 'places.csv' }))

  serve('/cities', cities, allCities, 'Cities, by page number')
  serve('/cities/cursor', cities.with({ strategy: 'cursor' }), allCities, 'Cities, by cursor')
  serve('/cities/table', cities.with({ protocol: dataTables() }), allCities, 'Cities, for DataTables')
  const citiesForPicker = cities.with({ protocol: select2({ text: (city) => `${city.name}, ${city.country_code}` }) })
  serve('/cities/select', citiesForPicker, allCities, 'Cities, for Select2')
  serve('/countries', countries, allCountries, 'Countries, by page number')
  const countriesForPicker = countries.with({ protocol: select2({ text: 'name' }) })
  serve('/countries/select', countriesForPicker, allCountries, 'Countries, for Select2')
  app.get('/openapi.json', (_, res) =>
    res.json({ openapi: '3.1.0', info: { title: 'Cities of the world', version: '1' }, paths }),
  )

  for (const name of VENDOR) app.use(`/vendor/${name}`, folder(`../node_modules/${name}`))
  app.use('/vendor/pagewright/client', folder('../dist/client'))
  return app.use(folder('public'))
}
