import { serve } from './servers.js'

/** A JSON API on loopback. `answer(params, res, req)` gives the body; `requests` collects the params of each call. */
export async function api(answer) {
  const requests = []
  const origin = await serve(async (req, res) => {
    const params = Object.fromEntries(new URL(req.url, 'http://127.0.0.1').searchParams)
    requests.push(params)
    const body = await answer(params, res, req)
    if (!res.headersSent && !res.destroyed) res.end(JSON.stringify(body))
  })
  return { origin, requests }
}
