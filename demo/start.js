import { createApp } from './app.js'
import { openWorld } from './database.js'

const TO_TRY = [
  '/',
  '/datatables/',
  '/docs/',
  '/places?search=zurich&facets=country&summary=people',
  '/places?group=region&summary=people&sort=-people',
  '/cities?sort=country.name&includes=country',
  '/countries?sort=-area&includes=cities',
  '/cities?search=springfield&fields=name,population',
  '/cities?country=IS&min_population=5000',
  '/cities?filters=[["latitude",">",70],["and"],["population",">",1000]]',
]

const port = Number(process.env.PORT || 3000)
if (!Number.isInteger(port) || port < 0 || port > 65535) fail(`PORT must be a port number, not "${process.env.PORT}".`)

const app = await createApp(await openWorld())
const server = app.listen(port, '127.0.0.1', (error) => {
  if (error) fail(`Cannot listen on port ${port} (${error.code}). Set PORT to another.`)
  const origin = `http://127.0.0.1:${server.address().port}`
  console.log(['The cities of the world are ready. Try:', ...TO_TRY.map((path) => `  ${origin}${path}`)].join('\n'))
})

function fail(message) {
  console.error(message)
  process.exit(1)
}
