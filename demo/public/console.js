// Lists the page's latest requests, each with its SQL, its time and its reply.
const KEPT = 8

const [log, status, reply, sql] = ['log', 'status', 'reply', 'sql'].map((id) => document.getElementById(id))

/** Decodes what is safe to show as itself, and leaves escapes whose meaning would change. */
export const readable = (target) => target.replace(/%(2C|22|5B|5D|3E|3C)/gi, decodeURIComponent)

function describe({ sql, bindings, ms }) {
  const values = bindings.length > 0 ? `\n-- values: ${JSON.stringify(bindings)}` : ''
  return `-- ${ms.toFixed(2)} ms\n${sql.replace(/ (from \(|where|group by|order by|union all)/g, '\n$1')}${values}`
}

function show({ tone, summary, body, statements = [] }, entry) {
  for (const other of log.children) other.ariaCurrent = String(other === entry)
  status.textContent = summary
  status.className = tone
  reply.textContent = JSON.stringify(body, null, 2) ?? ''
  sql.textContent = statements.map(describe).join('\n\n') || '-- No SQL was reported.'
}

function readReport(header) {
  if (!header) return {}
  const bytes = Uint8Array.from(atob(header), (character) => character.charCodeAt(0))
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json()
}

async function outcomeOf(response) {
  const { ok, status, statusText, headers, url } = response
  if (!headers.get('content-type')?.includes('json'))
    return { tone: 'error', summary: `${status}: no JSON list is served at ${new URL(url).pathname}.`, brief: status }
  const { statements, timings } = await readReport(headers.get('x-report'))
  const time = timings && `${timings.total.toFixed(1)} ms`
  const summary = `${status} ${statusText}${time ? ` in ${time}` : ''}`
  return {
    tone: ok ? 'good' : 'error',
    summary,
    brief: time ?? status,
    body: await response.clone().json(),
    statements,
  }
}

function addEntry(url, { method = 'GET', body }) {
  const entry = document.getElementById('request').content.firstElementChild.cloneNode(true)
  const { startRow, endRow } = JSON.parse(body ?? '{}')
  entry.title = readable(`${method} ${url} ${body ?? ''}`)
  entry.querySelector('code').textContent = readable(`${method} ${url}`).replace(/[?&]$/, '')
  if (body) entry.querySelector('small').textContent = `rows ${startRow + 1} to ${endRow}`
  log.prepend(entry)
  log.children[KEPT]?.remove()
  return entry
}

/** `fetch`, for requests that the console should list. It shows the newest, until another is picked. */
export async function loggedFetch(url, init = {}) {
  const entry = addEntry(url, init)
  function finish(outcome) {
    Object.assign(entry.querySelector('b'), { textContent: outcome.brief, className: outcome.tone })
    entry.addEventListener('click', () => show(outcome, entry))
    if (entry === log.firstElementChild) show(outcome, entry)
  }

  try {
    const headers = new Headers(init.headers)
    headers.set('x-console', '1')
    const response = await fetch(url, { ...init, headers })
    finish(await outcomeOf(response))
    return response
  } catch (error) {
    if (init.signal?.aborted) finish({ tone: 'quiet', summary: 'Cancelled for a newer request.', brief: 'cancelled' })
    else finish({ tone: 'error', summary: `No reply: ${error.message}`, brief: 'failed' })
    throw error
  }
}

// These scroll, so the keyboard must be able to reach them.
for (const pane of [reply, sql]) pane.tabIndex = 0
