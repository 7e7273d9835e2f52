// One filter, with the meaning that Tabulator gives it.
import { RequestError } from '../../core/errors.js'
import type { Sign } from '../../core/filter.js'
import { choices, show } from '../../util/wording.js'
import { type Column, cellText, compareCell, emptyCell, equalsNoCell, everyRow, noRow } from '../grid-cells.js'
import { allOf, anyOf, not, type Test, typeOf } from '../grid-conditions.js'
import { membersOf, misshapen } from '../grid-parts.js'

export const PARAM = 'filter'

type Build = (column: Column, value: unknown) => Test

const isNull = ({ name }: Column): Test => [name, 'is', null]

function textOf(value: unknown): string {
  if (typeof value === 'string') return value
  throw misshapen('invalid_value', PARAM, value, 'text')
}

/** Makes letter case count, whatever the column's collation. An enum's labels are checked letter for letter anyway. */
const exactly = ({ name, list }: Column) => (typeOf(name, list) === 'string' ? { caseSensitive: true } : {})

const equals: Build = (column, value) => {
  if (equalsNoCell(column, value)) return noRow(column)
  const isText = typeOf(column.name, column.list) === 'string'
  return isText ? [column.name, '=', value, exactly(column)] : compareCell(column, '=', value)
}

const differs: Build = (column, value) => {
  if (value === null) return [column.name, 'is not', null]
  if (equalsNoCell(column, value)) return everyRow(column)
  return [...compareCell(column, '!=', value), { ...exactly(column), orNull: true }]
}

const among: Build = (column, value) => {
  const { name, list } = column
  const listed = membersOf(value, PARAM, 'invalid_value')
  if (listed.length === 0) return everyRow(column)
  const values = listed.filter((one) => one !== null && !equalsNoCell(column, one))
  return anyOf([
    [name, typeOf(name, list) === 'array' ? 'has any' : 'in', values, exactly(column)],
    listed.includes(null) ? isNull(column) : [],
  ])
}

const keywords: Build = (column, value) => {
  const words = textOf(value).split(' ')
  return words.includes('') ? everyRow(column) : anyOf(words.map((word) => cellText(column, 'like', word)))
}

const NUMERIC: readonly unknown[] = ['integer', 'bigint', 'number', 'decimal']

/** `.` is a filled cell and `!` an empty one; `>5` and `=x` compare; otherwise each word must occur. */
const smart: Build = (column, value) => {
  const text = textOf(value).trim()
  if (text === '.') return not(emptyCell(column))
  if (text === '!') return emptyCell(column)
  const [, sign, operand = ''] = /^([<>]=?|=)\s*(.*)/s.exec(text) ?? []
  if (sign === '=') return equals(column, operand)
  if (sign) {
    if (!NUMERIC.includes(typeOf(column.name, column.list)))
      throw new RequestError(
        'invalid_value',
        PARAM,
        `${show(text)} compares numbers, but ${show(column.name)} is none.`,
      )
    const number = Number.parseFloat(operand)
    return Number.isNaN(number) ? noRow(column) : compareCell(column, sign as Sign, number)
  }
  if (!text.includes(' ')) return cellText(column, 'like', text)
  const words = text.split(/\s+/).filter((word) => word !== 'AND' && word !== 'OR')
  return words.length > 0 ? allOf(words.map((word) => smart(column, word))) : everyRow(column)
}

/** Smart filters joined by AND and OR, which apply from left to right. */
const smarter: Build = (column, value) => {
  const text = textOf(value).trim()
  if (text === '') return everyRow(column)
  const [first, ...rest] = text.split(/\s(AND|OR)(?=\s)/i)
  let test = smart(column, first)
  for (let i = 0; i < rest.length; i += 2)
    test = (rest[i]?.toUpperCase() === 'OR' ? anyOf : allOf)([test, smart(column, rest[i + 1])])
  return test
}

const comparison =
  (sign: Sign): Build =>
  (column, value) =>
    compareCell(column, sign, value)

const matching =
  (operator: Parameters<typeof cellText>[1]): Build =>
  (column, value) =>
    value === null ? isNull(column) : cellText(column, operator, value)

const TYPES = new Map<string, Build>([
  ['=', equals],
  ['!=', differs],
  ['<', comparison('<')],
  ['<=', comparison('<=')],
  ['>', comparison('>')],
  ['>=', comparison('>=')],
  ['like', matching('like')],
  ['starts', matching('starts with')],
  ['ends', matching('ends with')],
  ['in', among],
  ['keywords', keywords],
  ['smart', smart],
  ['smarter', smarter],
])

export function condition(column: Column, type: string, value: unknown): Test {
  const build = TYPES.get(type)
  if (build) return build(column, value)
  const message = `Cannot filter on ${show(column.name)} with ${show(type)}. ${choices(type, [...TYPES.keys()])}`
  throw new RequestError('invalid_operator', PARAM, message)
}
