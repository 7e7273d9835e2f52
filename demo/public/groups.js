// The report: a table of the groups that `?group=` gives, with a bar for each one's population.
const LABELS = { region: 'Region', country: 'Country', count: 'Places', people: 'Population' }
const FIGURES = ['count', 'people']

function create(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

/** A click sorts figures from the largest and names from A, or reverses the order that is shown. */
function toHeader(name, sort) {
  const [first] = sort.split(',')
  const ariaSort = first === name ? 'ascending' : first === `-${name}` ? 'descending' : null
  const descendNext = ariaSort ? ariaSort === 'ascending' : FIGURES.includes(name)
  const button = create('button', { type: 'button', name, value: descendNext ? `-${name}` : name }, LABELS[name])
  return create('th', { scope: 'col', className: name, ariaSort }, button)
}

const toFigure = (name, value) => create('td', { className: name }, value.toLocaleString('en'))

/** The params that choose places: the search and the facets, without the groups or their sort. */
export function filtersOf(params) {
  const filters = new URLSearchParams(params)
  filters.delete('group')
  filters.delete('sort')
  return filters
}

/** The explorer's URL for one group's places. Each group has a filter of the same name. */
function placesOf(item, group, params) {
  const target = filtersOf(params)
  for (const name of group) target.set(name, item[name])
  return `?${target}`
}

function toRow(item, group, params, largest) {
  const outer = group.slice(0, -1).map((name) => create('td', { className: name }, item[name]))
  const link = create('a', { href: placesOf(item, group, params), tabIndex: -1 }, item[group.at(-1)])
  const figures = FIGURES.map((name) => toFigure(name, item[name]))
  const row = create('tr', {}, ...outer, create('th', { scope: 'row' }, link), ...figures)
  row.style.setProperty('--share', `${(100 * item.people) / largest}%`)
  return row
}

/** `onSort` is given a sort such as `-count`, and `onOpen` the params that show a group's places. */
export function createReport(element, { onSort, onOpen }) {
  const table = element.querySelector('table')
  const [head, body] = [table.tHead, table.tBodies[0]]
  const empty = element.querySelector('p')

  head.addEventListener('click', ({ target }) => target.matches('button') && onSort(target.value))
  body.addEventListener('click', (event) => {
    const link = event.target.closest('tr')?.querySelector('a')
    // With a modifier key, the browser opens the link in a new tab or window.
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return
    event.preventDefault()
    onOpen(new URLSearchParams(link.search))
  })
  // As in the grid, arrows move between rows and Tab leaves.
  body.addEventListener('keydown', (event) => {
    const row = event.target.closest('tr')
    const next = {
      ArrowDown: row.nextElementSibling,
      ArrowUp: row.previousElementSibling,
      Home: body.firstElementChild,
      End: body.lastElementChild,
    }[event.key]
    if (!next) return
    event.preventDefault()
    next.querySelector('a').focus()
  })
  body.addEventListener('focusin', ({ target }) => {
    for (const link of body.querySelectorAll('a')) link.tabIndex = link === target ? 0 : -1
  })

  return {
    clear() {
      table.hidden = true
      empty.hidden = true
    },
    show({ items, group }, params, sort) {
      const focused = head.contains(document.activeElement) && document.activeElement.name
      const largest = Math.max(1, ...items.map(({ people }) => people))
      const headers = [...group, ...FIGURES].map((name) => toHeader(name, sort))
      table.ariaLabel = `Population by ${group.join(' and ')}`
      table.hidden = items.length === 0
      empty.hidden = items.length > 0
      head.replaceChildren(create('tr', {}, ...headers))
      body.replaceChildren(...items.map((item) => toRow(item, group, params, largest)))
      body.querySelector('a')?.setAttribute('tabindex', '0')
      element.scrollTop = 0
      if (focused) head.querySelector(`[name="${focused}"]`)?.focus({ preventScroll: true })
    },
  }
}
