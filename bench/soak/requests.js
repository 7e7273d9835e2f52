// Turns a number into a request, the same one in every run: a page or an export, sound or damaged, by GET or POST.
import { hash } from 'node:crypto'
import qs from 'qs'
import { IN_BRACKETS, JSON_ONLY, PAGES } from './mix.js'

// biome-ignore format: one kind to a line
const WRONG_VALUES = [
  null, true, [], {}, [[]], [null], { gte: {} }, ['id', 'in', [[1]]],
  -1, 0.5, 2 ** 31, 2 ** 53, 1e308, '1e999', 'NaN', '9'.repeat(40), '-0',
  '', ' ', '\0', 'a\0b', '\ud800', '😀', '\u0301', "'", '"', '\\', '%', '?', '*', '+-(', 'a:* & !', 'x'.repeat(1500),
  '0000-00-00', '2024-02-30', '9999-12-31T23:59:59-23:00',
  '__proto__', 'constructor', 'town', 'town.name', 'note', 'open', 'opened_at', 'rent', 'has any', 'is null',
]
const WRONG_CHARACTERS = ['', '[', ']', '{', '"', ',', '&', '=', '%', '%00', '%ff', '[]', '[99999999]', '['.repeat(300)]

export function chanceFor(number) {
  let draws = 0
  const below = (limit) => Number.parseInt(hash('md5', `${number} ${draws++}`).slice(0, 8), 16) % limit
  return { below, pick: (choices) => choices[below(choices.length)] }
}

/** A copy in which one value, at any depth, is wrong. */
function withWrongValue(value, chance) {
  const key = chance.pick(Object.keys(value))
  const part = value[key]
  const goesDeeper = typeof part === 'object' && chance.below(5) > 0
  const wrong = goesDeeper ? withWrongValue(part, chance) : chance.pick(WRONG_VALUES)
  return Array.isArray(value) ? value.with(key, wrong) : { ...value, [key]: wrong }
}

/** Cuts a text short, or changes one of its characters. */
function withWrongText(text, { below, pick }) {
  const at = below(text.length)
  return text.slice(0, at) + (below(3) ? pick(WRONG_CHARACTERS) + text.slice(at + 1) : '')
}

function asForm(params, route) {
  if (IN_BRACKETS.includes(route))
    return qs.stringify(params, { encoder: (text) => encodeURIComponent(String(text).toWellFormed()) })
  const asText = (value) => (typeof value === 'object' ? JSON.stringify(value) : value)
  return String(new URLSearchParams(Object.entries(params).map(([name, value]) => [name, asText(value)])))
}

/** `cursor` is the latest that the cursor list has given. */
export function requestFor(number, cursor) {
  const chance = chanceFor(number)
  const { below, pick } = chance
  const [route, sound] = pick(PAGES)(chance, cursor)
  const damage = pick([undefined, undefined, undefined, 'value', 'value', 'text'])
  const params = damage === 'value' ? withWrongValue(sound, chance) : sound

  const ways = ['query', 'query', 'application/json', 'application/x-www-form-urlencoded']
  const sentAs = JSON_ONLY.includes(route) && below(damage ? 2 : 1) === 0 ? 'application/json' : pick(ways)
  const whole = sentAs === 'application/json' ? JSON.stringify(params) : asForm(params, route)
  const text = damage === 'text' ? withWrongText(whole, chance) : whole

  const isExport = below(20) === 0
  const path = `/${pick(['express', 'fastify'])}/${route}${isExport ? pick(['.csv', '.ndjson']) : ''}`
  return {
    path: sentAs === 'query' ? `${path}?${text}` : path,
    init: sentAs === 'query' ? {} : { method: 'POST', headers: { 'content-type': sentAs }, body: text },
    isExport,
    isDamaged: damage !== undefined,
    leaves: isExport ? pick([undefined, 'at once', 'midway', 'midway']) : below(50) === 0 ? 'at once' : undefined,
  }
}
