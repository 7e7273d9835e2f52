// The URL holds the page's whole state, in the same params that the server's list reads.
import { agGridSource } from 'pagewright/client'
import { loggedFetch } from './console.js'
import { showFacets } from './facets.js'
import { createPlaceGrid } from './grid.js'
import { createReport, filtersOf } from './groups.js'

const search = document.getElementById('search')
const facets = document.getElementById('facets')
const summary = document.getElementById('summary')
const problem = document.getElementById('problem')
const download = document.getElementById('download')
const reset = document.getElementById('reset')
const bestFirst = document.getElementById('best-first')
const views = document.querySelectorAll('#views button')
const gridPane = document.getElementById('grid')
const reportPane = document.getElementById('report')

const currentParams = () => new URLSearchParams(location.search)
const onSort = (sort) => change((params) => params.set('sort', sort))
const grid = createPlaceGrid(gridPane, onSort)
const report = createReport(reportPane, { onSort, onOpen: openPlaces })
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

/** Leaves the report for one group's places. The link that had the focus is hidden, so the Places button takes it. */
function openPlaces(params) {
  history.pushState(null, '', `?${params}`)
  restore()
  views[0].focus()
}

async function getPlaces(query, signal) {
  const response = await loggedFetch(`/places?${query}`, { signal })
  const reply = await response.json()
  if (!response.ok) throw new Error(reply.detail)
  signal.throwIfAborted()
  return reply
}

function loadGrid(params) {
  report.clear()
  // The server ranks a search only if the request has no sort.
  const sort = params.get('sort') || (params.get('search') ? undefined : '-population')
  bestFirst.ariaPressed = String(!sort)
  grid.show(agGridSource(`/places/grid?${params}`, { fetch: loggedFetch, onError: showProblem }), sort)
  const shown = new URLSearchParams(params)
  if (sort) shown.set('sort', grid.sort())
  download.href = `/places.csv?${shown}`
}

async function loadReport(params, signal) {
  const sort = params.get('sort') || '-people'
  const query = new URLSearchParams(params)
  query.set('sort', sort)
  download.href = `/places.csv?summary=people&${query}`
  report.show(await getPlaces(`size=250&summary=people&${query}`, signal), params, sort)
}

/** The facets and the summary are of places in every view. */
async function loadFigures(params, signal) {
  const filters = filtersOf(params)
  const reply = await getPlaces(`size=1&facets=region,population,country&summary=people,countries&${filters}`, signal)
  showFacets(facets, reply.facets, params)
  summary.textContent = summarize(reply)
}

async function load() {
  // Aborting the last request keeps a slow reply from overwriting a newer one.
  loading.abort()
  loading = new AbortController()
  const { signal } = loading
  const params = currentParams()
  const group = params.get('group') ?? ''
  problem.textContent = ''
  reset.hidden = params.size === 0
  for (const view of views) view.ariaPressed = String(view.value === group)
  bestFirst.hidden = group !== '' || !params.get('search')
  gridPane.hidden = group !== ''
  reportPane.hidden = group === ''

  try {
    await Promise.all([loadFigures(params, signal), group ? loadReport(params, signal) : loadGrid(params)])
  } catch (error) {
    if (signal.aborted) return
    showProblem(error)
    report.clear()
    summary.textContent = ''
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
  download.removeAttribute('href')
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
for (const view of views) {
  view.addEventListener('click', () => {
    if (view.ariaPressed === 'true') return
    change((params) => {
      // Each view sorts by its own columns.
      params.delete('sort')
      if (view.value) params.set('group', view.value)
      else params.delete('group')
    })
  })
}
bestFirst.addEventListener('click', () => {
  if (bestFirst.ariaPressed === 'false') change((params) => params.delete('sort'))
})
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
