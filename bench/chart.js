import { round } from './measure.js'

const COLOURS = { PostgreSQL: '#2b6cb0', MariaDB: '#c05621', MySQL: '#6b46c1', SQLite: '#2f855a' }
const [WIDTH, LEFT, TOP, BAR, GAP] = [760, 200, 64, 15, 14]
const TICKS = [0.25, 1, 4, 16, 64, 256]

const x = (ratio) =>
  Math.round(
    LEFT + ((WIDTH - LEFT - 30) * Math.log(Math.max(ratio, TICKS[0]) / TICKS[0])) / Math.log(TICKS.at(-1) / TICKS[0]),
  )
const text = (left, top, content, more = '') => `<text x="${left}" y="${top}" ${more}>${content}</text>`

/** An SVG of bars that grow from 1×, on a log scale. `rows` are `[scenario, { engine: ratio }]`. */
export function chart(rows, engines) {
  const group = engines.length * BAR + GAP
  const bottom = TOP + rows.length * group
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${x(tick)} ${TOP - 8}V${bottom}" stroke="${tick === 1 ? '#333' : '#ddd'}"/>${text(x(tick), bottom + 16, `${tick}×`, 'text-anchor="middle"')}`,
  )
  const legend = engines.map(
    (engine, i) =>
      `<rect x="${LEFT + i * 120}" y="32" width="11" height="11" fill="${COLOURS[engine]}"/>${text(LEFT + i * 120 + 16, 42, engine)}`,
  )
  const bars = rows.flatMap(([name, ratios], row) => [
    text(LEFT - 12, TOP + row * group + (group - GAP) / 2 + 4, name, 'text-anchor="end"'),
    ...engines.map((engine, i) => {
      const [top, ends] = [TOP + row * group + i * BAR, [x(1), x(ratios[engine])].sort((a, b) => a - b)]
      return `<rect x="${ends[0]}" y="${top}" width="${ends[1] - ends[0]}" height="${BAR - 2}" fill="${COLOURS[engine]}"/>${text(ends[1] + 5, top + 11, `${round(ratios[engine])}×`)}`
    }),
  ])
  const title = 'Times faster than knex-paginate, on a million rows (log scale)'
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" width="${WIDTH}" font-family="sans-serif" font-size="12" fill="#222" role="img">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>${text(LEFT, 20, title, 'font-weight="bold" font-size="14"')}`,
    ...grid,
    ...legend,
    ...bars,
    '</svg>\n',
  ].join('\n')
}
