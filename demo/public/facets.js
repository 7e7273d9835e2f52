const FIRST_FEW = 6
const short = new Intl.NumberFormat('en', { notation: 'compact' }).format

/** A facet's entry is a value or a range. Either becomes the value of a param, and a label. */
function toChoice({ value, from, to, count }) {
  if (value !== undefined) return { value, label: value, count }
  const label =
    from === null ? `Under ${short(to)}` : to === null ? `${short(from)} or more` : `${short(from)} to ${short(to)}`
  return { value: `${from ?? 0}-${to ?? ''}`, label, count }
}

function toCheckbox(name, { value, label, count }, checked, largest) {
  const row = document.getElementById('choice').content.firstElementChild.cloneNode(true)
  Object.assign(row.querySelector('input'), { name, value, checked })
  Object.assign(row.querySelector('span'), { textContent: label, title: label })
  row.querySelector('small').textContent = count.toLocaleString('en')
  row.style.setProperty('--share', `${(100 * count) / largest}%`)
  return row
}

function showFacet(fieldset, entries, ticked) {
  const choices = entries.map(toChoice)
  // A ticked value stays when no row has it, so that it can be unticked.
  for (const value of ticked) {
    if (!choices.some((choice) => choice.value === value)) choices.push({ value, label: value, count: 0 })
  }
  const largest = Math.max(1, ...choices.map(({ count }) => count))
  const rows = choices.map((choice, index) => {
    const row = toCheckbox(fieldset.name, choice, ticked.includes(choice.value), largest)
    row.classList.toggle('further', index >= FIRST_FEW)
    return row
  })

  const list = fieldset.querySelector('.choices')
  const focused = list.contains(document.activeElement) && document.activeElement.value
  list.replaceChildren(...rows)
  rows[choices.findIndex(({ value }) => value === focused)]?.control.focus({ preventScroll: true })
}

/** Fills each fieldset with the checkboxes of the facet that it is named after. */
export function showFacets(element, facets, params) {
  for (const fieldset of element.querySelectorAll('fieldset')) {
    showFacet(fieldset, facets[fieldset.name], params.getAll(fieldset.name))
  }
}

const more = document.getElementById('more')
more.addEventListener('click', () => {
  const expanded = more.ariaExpanded !== 'true'
  more.ariaExpanded = String(expanded)
  more.textContent = expanded ? 'Show fewer' : 'Show all'
})
