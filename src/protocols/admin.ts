// What `reactAdmin()` and `jsonServer()` share: a bare array of rows, an exact total in a header, and suffixed filters.
import { ConfigError, RequestError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Protocol } from '../core/protocol.js'
import { operators } from '../filters/operators.js'
import { OPERATOR_WORDS } from '../parse/filter-objects.js'
import { readOrder } from '../parse/sort.js'
import { findAllowed } from '../parse/whitelist.js'
import { recordOf } from '../request/records.js'
import { INTEGER, objectOf, STRING } from '../response/schemas.js'
import { show } from '../util/wording.js'
import { anyOf, type Test } from './grid/filters.js'

export const ADMIN_REFUSAL = {
  status: 400,
  schema: objectOf({ message: STRING, status: INTEGER, code: STRING, param: STRING }),
}

export const SUFFIXES = Array.from(OPERATOR_WORDS.keys(), (word) => `\`_${word}\``).join(', ')

export function adminProtocol(name: string): Protocol<unknown[]> {
  return {
    name,
    links: false,
    overview: false,
    check(list) {
      if (list.count !== 'exact')
        throw new ConfigError(`${name}(): its clients page by the total, so the list needs count: 'exact'.`)
      if (list.fields.get('id')?.hidden !== false) {
        throw new ConfigError(
          `${name}(): its clients know a row by a field named "id" that is not hidden. Declare the key as id: { type, column: '…' }.`,
        )
      }
    },
    write: (page) => page.items,
    refuse: ({ message, status, code, param }) => ({ status, body: { message, status, code, param } }),
  }
}

/** Splits `total_gte` into a field's name and an operator word. A field whose own name ends so is left whole. */
export function splitSuffix(key: string, list: ListSettings): { name: string; word?: string } {
  const at = key.lastIndexOf('_')
  const word = key.slice(at + 1)
  return at > 0 && OPERATOR_WORDS.has(word) && !findAllowed(key, list)
    ? { name: key.slice(0, at), word }
    : { name: key }
}

/** The filter that one key and its value stand for. Several values are alternatives; under `_ne`, all are left out. */
export function suffixFilter(key: string, value: unknown, list: ListSettings): Test {
  const { name, word } = splitSuffix(key, list)
  if (!word) return [recordOf([[name, value]])]
  const operator = OPERATOR_WORDS.get(word)
  const takesSeveral =
    word === 'eq' || word === 'ne' || (operator && ['list', 'pair'].includes(operators[operator].takes))
  const alternatives = Array.isArray(value) && value.length > 0 && !takesSeveral ? value : [value]
  return anyOf(alternatives.map((one) => [recordOf([[name, { [word]: one }]])]))
}

/** A sort key from a field's name and `asc` or `desc`, in any case. */
export function sortKey(name: unknown, direction: unknown, param: string): { name: string; descending: boolean } {
  if (typeof name !== 'string')
    throw new RequestError('invalid_sort', param, `A sort needs the name of a field, not ${show(name)}.`)
  return { name, descending: readOrder([direction ?? 'asc'], param) }
}
