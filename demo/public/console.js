const EXAMPLES = {
  'Largest cities': '/cities?sort=-population&size=3',
  Search: '/cities?search=são paulo&sort=-population&size=3',
  'Nested filter':
    '/cities?size=3&filters=[["population",">",50000],["and"],[["latitude",">",66],["or"],["latitude","<",-50]]]',
  'Named filters': '/cities?country=IS&min_population=10000&fields=name,population',
  'With its country': '/cities?sort=country.name,-population&includes=country&size=2',
  'Three largest cities': '/countries?sort=-area&size=2&fields=name,cities.name,cities.population',
  'Any, none, all':
    '/countries?fields=name&filters=[["region","Europe"],["and"],["cities","none",["population",">",50000]]]',
  'Deep page': '/cities?sort=name&size=3&page=40000',
  Cursors: '/cities/cursor?sort=-population&size=3&fields=name,population',
  'A typo': '/cities?sort=populaton',
}

const [form, url, status, links, reply, sql] = ['console', 'url', 'status', 'links', 'reply', 'sql'].map((id) =>
  document.getElementById(id),
)

function button(label, target) {
  const element = Object.assign(document.createElement('button'), { type: 'button', textContent: label })
  element.addEventListener('click', () => {
    url.value = target
    send()
  })
  return element
}

/** Decodes what is safe to show as itself, and leaves escapes whose meaning would change. */
const readable = (target) => target.replace(/%(2C|22|5B|5D|3E|3C)/gi, decodeURIComponent)

function showLinks(header) {
  const focused = links.contains(document.activeElement) && document.activeElement.textContent
  const buttons = Array.from(header.matchAll(/<([^>]*)>; rel="(\w+)"/g), ([, target, rel]) =>
    button(rel, readable(target)),
  )
  links.replaceChildren(...buttons)
  if (focused) (buttons.find((one) => one.textContent === focused) ?? buttons[0] ?? url).focus()
}

function describe({ sql, bindings, ms }) {
  const values = bindings.length > 0 ? `\n-- values: ${JSON.stringify(bindings)}` : ''
  return `-- ${ms.toFixed(2)} ms\n${sql.replace(/ (from \(|where|order by|union all)/g, '\n$1')}${values}`
}

function show({ ok, summary, body = '', statements = [], link = '' }) {
  status.textContent = summary
  status.className = ok ? 'good' : 'error'
  reply.textContent = body
  sql.textContent = statements.map(describe).join('\n\n') || '-- No SQL ran.'
  showLinks(link)
}

async function ask(path) {
  const target = new URL(path.replaceAll('#', '%23'), location.origin)
  if (target.origin !== location.origin)
    return { summary: 'The console asks this server only. Start with /cities or /countries.' }
  const response = await fetch(target, { headers: { 'x-console': '1' } })
  if (!response.headers.get('content-type')?.includes('json'))
    return { summary: `${response.status}: no list is served at ${target.pathname}.` }
  const { statements, timings } = JSON.parse(decodeURIComponent(response.headers.get('x-report') ?? '{}'))
  return {
    ok: response.ok,
    summary: `${response.status} ${response.statusText}${timings ? ` in ${timings.total.toFixed(1)} ms` : ''}`,
    body: JSON.stringify(await response.json(), null, 2),
    statements,
    link: response.headers.get('link') ?? '',
  }
}

let latest = 0

async function send() {
  const turn = ++latest
  const outcome = await ask(url.value.trim()).catch((error) => ({ summary: `No reply: ${error.message}` }))
  if (turn === latest) show(outcome)
}

form.addEventListener('submit', (event) => {
  event.preventDefault()
  send()
})
url.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter') return
  event.preventDefault()
  form.requestSubmit()
})

// These scroll, so the keyboard must be able to reach them.
for (const pane of document.querySelectorAll('pre')) pane.tabIndex = 0

const examples = Object.entries(EXAMPLES).map(([label, target]) => button(label, target))
document.getElementById('examples').append(...examples)
examples[0].click()
