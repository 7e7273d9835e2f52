import type { Field } from '../core/field.js'
import type { ListQuery } from '../core/query.js'
import type { Row } from '../core/source.js'

type Values = Row['values']

/** Turns a row into an item. */
export type Mapper = (row: never) => unknown

/** The fields that must be read, or `undefined` if every column must be. A callback sees the whole row, whatever was asked for. */
export function neededFields({ list, fields }: ListQuery, hasCallback: boolean): readonly Field[] | undefined {
  if (fields && !hasCallback) return [...new Set([...fields, ...list.key])]
  return list.output === 'declared' && !hasCallback ? [...list.fields.values()] : undefined
}

/** Which of a row's values the client may see, or `undefined` if it may see all. */
function visibility({ list, fields, includes }: ListQuery): ((name: string) => boolean) | undefined {
  const included = (name: string) => includes.some(({ relation }) => relation.name === name)
  if (fields) return (name) => fields.some((field) => field.name === name) || included(name)
  if (list.output === 'declared') return (name) => list.fields.get(name)?.hidden === false || included(name)
  for (const field of list.fields.values()) if (field.hidden) return (name) => !list.fields.get(name)?.hidden
  return undefined
}

/** What `map` is given can be read whole, but spreads and serializes without what the client may not see. */
function veil(values: Values, visible: (name: string) => boolean, readable: boolean): Values {
  const item: Values = {}
  for (const name in values) {
    if (visible(name)) item[name] = values[name]
    else if (readable) Object.defineProperty(item, name, { value: values[name], writable: true, configurable: true })
  }
  return item
}

export async function toItems(rows: readonly Row[], query: ListQuery, map?: Mapper): Promise<unknown[]> {
  const visible = visibility(query)
  const items = rows.map(({ values }) => (visible ? veil(values, visible, map !== undefined) : values))
  return map ? Promise.all(items.map((item) => map(item as never))) : items
}
