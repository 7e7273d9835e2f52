import { fileURLToPath } from 'node:url'
import express from 'express'
import { dataTables, select2 } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { defineLists } from './lists.js'

const VENDOR = [
  'datatables.net',
  'datatables.net-dt',
  'datatables.net-searchbuilder',
  'datatables.net-searchbuilder-dt',
  'jquery',
  'select2',
]

const folder = (path) => express.static(fileURLToPath(new URL(path, import.meta.url)))

export function createApp(db) {
  const { cities, countries } = defineLists(db)
  const app = express()
  const serve = (path, list, table) =>
    app.all(
      path,
      listRoute(list, () => db(table)),
    )

  serve('/cities', cities, 'city')
  serve('/cities/cursor', cities.with({ strategy: 'cursor' }), 'city')
  serve('/cities/table', cities.with({ protocol: dataTables() }), 'city')
  serve('/countries', countries, 'country')
  serve('/countries/select', countries.with({ protocol: select2({ text: 'name' }) }), 'country')

  for (const name of VENDOR) app.use(`/vendor/${name}`, folder(`../node_modules/${name}`))
  return app.use(folder('public'))
}
