import { fileURLToPath } from 'node:url'
import express from 'express'
import { dataTables, describeList, select2 } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { defineLists } from './lists.js'

const VENDOR = [
  'datatables.net',
  'datatables.net-dt',
  'datatables.net-searchbuilder',
  'datatables.net-searchbuilder-dt',
  'jquery',
  'select2',
  'swagger-ui-dist',
]

const folder = (path) => express.static(fileURLToPath(new URL(path, import.meta.url)))

export function createApp(db) {
  const { cities, countries } = defineLists(db)
  const app = express()
  const paths = {}
  function serve(path, list, table, summary) {
    app.all(
      path,
      listRoute(list, () => db(table)),
    )
    paths[path] = { get: { summary, tags: [path.split('/')[1]], ...describeList(list) } }
  }

  serve('/cities', cities, 'city', 'Cities, by page number')
  serve('/cities/cursor', cities.with({ strategy: 'cursor' }), 'city', 'Cities, by cursor')
  serve('/cities/table', cities.with({ protocol: dataTables() }), 'city', 'Cities, for DataTables')
  serve('/countries', countries, 'country', 'Countries, by page number')
  serve(
    '/countries/select',
    countries.with({ protocol: select2({ text: 'name' }) }),
    'country',
    'Countries, for Select2',
  )
  app.get('/openapi.json', (_, res) =>
    res.json({ openapi: '3.1.0', info: { title: 'Cities of the world', version: '1' }, paths }),
  )

  for (const name of VENDOR) app.use(`/vendor/${name}`, folder(`../node_modules/${name}`))
  return app.use(folder('public'))
}
