// The URL holds the page's whole state, in the same params that the server's list reads.
import { agGridSource } from 'pagewright/client'
import { loggedFetch } from './console.js'
import { showFacets } from './facets.js'
import { createPlaceGrid } from './grid.js'

const search = document.getElementById('search')
const facets = document.getElementById('facets')
const summary = document.getElementById('summary')
const problem = document.getElementById('problem')
const download = document.getElementById('download')
const reset = document.getElementById('reset')

const currentParams = () => new URLSearchParams(location.search)
const grid = createPlaceGrid(document.getElementById('grid'), (sort) => change((params) => params.set('sort', sort)))
let loading = new AbortController()
let typingTimer
let typing = false

/** Edits the URL, and shows what it then asks for. A run of keystrokes is one step of the history. */
function change(edit, { typed = false } = {}) {
  const params = currentParams()
  edit(params)
  const url = params.size > 0 ? `?${params}` : location.pathname
  if (typed && typing) history.replaceState(null, '', url)
  else history.pushState(null, '', url)
  typing = typed
  load()
}

async function load() {
  // Aborting the last request keeps a slow reply from overwriting a newer one.
  loading.abort()
  loading = new AbortController()
  const { signal } = loading
  const params = currentParams()
  problem.textContent = ''
  reset.hidden = params.size === 0
  grid.show(agGridSource(`/places/grid?${params}`, { fetch: loggedFetch, onError: showProblem }), params.get('sort'))
  const shown = new URLSearchParams(params)
  shown.set('sort', grid.sort())
  download.href = `/places.csv?${shown}`

  try {
    const figures = 'size=1&facets=region,population,country&summary=people,countries'
    const response = await loggedFetch(`/places?${figures}&${params}`, { signal })
    const reply = await response.json()
    if (!response.ok) throw new Error(reply.detail)
    signal.throwIfAborted()
    showFacets(facets, reply.facets, params)
    summary.textContent = summarize(reply)
  } catch (error) {
    if (signal.aborted) return
    showProblem(error)
    summary.textContent = ''
    download.removeAttribute('href')
  }
}

function summarize({ total, summary: { people, countries } }) {
  if (total === 0) return 'No places match.'
  const count = (number, one, many) => `${number.toLocaleString('en')} ${number === 1 ? one : many}`
  const population = people.toLocaleString('en', { notation: 'compact', compactDisplay: 'long' })
  return `${count(total, 'place', 'places')} in ${count(countries, 'country', 'countries')}, home to ${population} people`
}

function showProblem(error) {
  problem.textContent = `The places could not be loaded. ${error.message}`
}

function restore() {
  clearTimeout(typingTimer)
  typing = false
  search.value = currentParams().get('search') ?? ''
  load()
}

search.addEventListener('input', () => {
  const setSearch = (params) => (search.value.trim() ? params.set('search', search.value) : params.delete('search'))
  clearTimeout(typingTimer)
  typingTimer = setTimeout(() => change(setSearch, { typed: true }), 120)
})
search.addEventListener('focus', () => (typing = false))
facets.addEventListener('change', ({ target: { name, value, checked } }) =>
  change((params) => (checked ? params.append(name, value) : params.delete(name, value))),
)
reset.addEventListener('click', () => {
  history.pushState(null, '', location.pathname)
  restore()
  search.focus()
})
window.addEventListener('popstate', restore)

// On a phone, the facets would push the grid off the screen.
const wide = matchMedia('(min-width: 52rem)')
facets.open = wide.matches
wide.addEventListener('change', () => (facets.open = wide.matches))
restore()
