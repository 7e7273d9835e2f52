// A site on which a grid's sample from the docs runs as it is written.
import express from 'express'
import { defineList } from 'pagewright'
import { createTable, openDatabase } from './databases.js'
import { range } from './numbers.js'
import { serve } from './servers.js'

export const MARKUP = '<img src=x onerror=alert(1)>'

const db = await openDatabase('sqlite')
const fields = { id: 'integer', name: 'string', population: 'integer' }
const towns = range(1, 250).map((id) => [id, id === 1 ? MARKUP : `Town ${id + 100}`, id * 1000])
await createTable(db, 'city', fields, towns)

export const cities = defineList({ fields, strict: true })
export const city = () => db('city')

const imports = {
  'ag-grid-community': '/modules/ag-grid-community/dist/package/main.esm.mjs',
  'ag-stack': '/modules/ag-stack/dist/package/main.esm.mjs',
  'tabulator-tables': '/modules/tabulator-tables/dist/js/tabulator_esm.mjs',
  'pagewright/client': '/client/index.js',
}

const HTML = `<!doctype html><link rel="icon" href="data:,">
  <link rel="stylesheet" href="/modules/tabulator-tables/dist/css/tabulator.css">
  <script type="importmap">${JSON.stringify({ imports })}</script>
  <div id="cities" style="height: 400px"></div><p id="problem"></p>`

/** Serves an app's routes beside the page. Gives a function that opens the page and runs a module there. */
export async function serveGridSite(app) {
  const origin = await serve(
    app
      .use('/modules', express.static('node_modules'))
      .use('/client', express.static('dist/client'))
      .get('/', (_, res) => res.send(HTML)),
  )
  return async (page, code) => {
    await page.goto(origin)
    await page.addScriptTag({ content: `${code}; window.ready = true`, type: 'module' })
    await page.waitForFunction('window.ready')
  }
}
