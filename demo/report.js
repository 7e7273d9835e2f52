import { gzipSync } from 'node:zlib'

/** Shows the page's console what ran. A real API would log this, never send it. */
export function onPage({ statements, timings }, req) {
  if (!req.get('x-console')) return
  // The SQL of a long search would not fit in a header as it is.
  req.res.set('x-report', gzipSync(JSON.stringify({ statements, timings })).toString('base64'))
}
