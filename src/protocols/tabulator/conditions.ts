// One filter, with the meaning that Tabulator gives it.
import { z } from 'zod'
import { RequestError } from '../../core/errors.js'
import type { Field } from '../../core/field.js'
import type { Sign } from '../../core/filter.js'
import { show } from '../../util/wording.js'
import { type Column, equalsNoCell, inOperator, isNumeric, unknownOperator } from '../grid/columns.js'
import { allOf, anyOf, cellText, compareCell, emptyCell, everyRow, noRow, not, type Test } from '../grid/filters.js'
import { checkShape, membersOf, misshapen } from '../grid/request.js'

export const PARAM = 'filter'
const TEXT = z.string()

type Build = (column: Column<Field>, value: unknown) => Test

const isNull = ({ name }: Column): Test => [name, 'is', null]

const textOf = (value: unknown): string =>
  checkShape(value, TEXT, () => misshapen('invalid_value', PARAM, value, 'text'))

/** Makes letter case count, whatever the column's collation. An enum's labels are checked letter for letter anyway. */
const exactly = ({ field }: Column) => (field?.type === 'string' ? { caseSensitive: true } : {})

const equals: Build = (column, value) => {
  if (equalsNoCell(column, value)) return noRow(column)
  return column.field.type === 'string' ? [column.name, '=', value, exactly(column)] : compareCell(column, '=', value)
}

const differs: Build = (column, value) => {
  if (value === null) return [column.name, 'is not', null]
  if (equalsNoCell(column, value)) return everyRow(column)
  return [...compareCell(column, '!=', value), { ...exactly(column), orNull: true }]
}

const among: Build = (column, value) => {
  const listed = membersOf(value, PARAM, 'invalid_value')
  if (listed.length === 0) return everyRow(column)
  const values = listed.filter((one) => one !== null && !equalsNoCell(column, one))
  return anyOf([
    [column.name, inOperator(column), values, exactly(column)],
    listed.includes(null) ? isNull(column) : [],
  ])
}

const keywords: Build = (column, value) => {
  const words = textOf(value).split(' ')
  return words.includes('') ? everyRow(column) : anyOf(words.map((word) => cellText(column, 'like', word)))
}

/** `.` is a filled cell and `!` an empty one; `>5` and `=x` compare; otherwise each word must occur. */
const smart: Build = (column, value) => {
  const text = textOf(value).trim()
  if (text === '.') return not(emptyCell(column))
  if (text === '!') return emptyCell(column)
  const [, sign, operand = ''] = /^([<>]=?|=)\s*(.*)/s.exec(text) ?? []
  if (sign === '=') return equals(column, operand)
  if (sign) {
    if (!isNumeric(column.field))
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

export function condition(column: Column<Field>, type: string, value: unknown): Test {
  const build = TYPES.get(type)
  if (build) return build(column, value)
  throw unknownOperator(column, type, [...TYPES.keys()], PARAM)
}
