// The part of the console in which visitors send requests of their own.
import { loggedFetch, readable } from './console.js'

const EXAMPLES = {
  'Largest cities': '/cities?sort=-population&size=3',
  'Ranked search': '/cities?search=york&size=5&fields=name,population',
  Facets: '/places?search=san&size=1&facets=region,population&summary=people',
  Groups: '/places?group=region,country&summary=people&sort=-people&size=3',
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

const [form, url, outcome, links] = ['console', 'url', 'outcome', 'links'].map((id) => document.getElementById(id))

function button(label, target) {
  const element = Object.assign(document.createElement('button'), { type: 'button', textContent: label })
  element.addEventListener('click', () => {
    url.value = target
    send()
  })
  return element
}

function showLinks(header) {
  const focused = links.contains(document.activeElement) && document.activeElement.textContent
  const buttons = Array.from(header.matchAll(/<([^>]*)>; rel="(\w+)"/g), ([, target, rel]) =>
    button(rel, readable(target)),
  )
  links.replaceChildren(...buttons)
  if (focused) (buttons.find((one) => one.textContent === focused) ?? buttons[0] ?? url).focus()
}

let latest = 0

async function send() {
  const turn = ++latest
  const path = url.value.trim().replaceAll('#', '%23')
  if (!URL.canParse(path, location.origin) || new URL(path, location.origin).origin !== location.origin) {
    outcome.value = 'The console asks this server only. Start with /places, /cities or /countries.'
    return showLinks('')
  }
  const response = await loggedFetch(path).catch(() => undefined)
  if (turn !== latest) return
  outcome.value = response ? `${response.status} ${response.statusText}` : 'No reply'
  showLinks(response?.headers.get('link') ?? '')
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

document.getElementById('examples').append(...Object.entries(EXAMPLES).map(([label, target]) => button(label, target)))
url.value = EXAMPLES.Facets
