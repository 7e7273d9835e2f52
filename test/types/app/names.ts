// Names that the checks for misspellings must let through.
import { defineList, type Fields, type List, type ListOptions } from 'pagewright'
import { db, films, tags } from './lists.js'

const fields = { id: 'integer', name: 'string', 'unit price': 'decimal', 2024: 'integer' } as const

defineList({ fields, defaultSort: '' })
defineList({ fields, defaultSort: [] })
defineList({ fields, defaultSort: ['-name', '+id', '- name', ' name ', '2024', '-unit price', 'unit price desc'] })
defineList({ fields, defaultSort: ['name:desc', 'name : ASC', 'name DESC', '-name:desc', 'name', 'desc'] })
defineList({ fields, defaultSort: 'name,Desc, -id,\n  unit price:asc,' })
films.with({ defaultSort: ['-margin', 'main.name:desc', '-tag_count', 'sequel.any.path desc'] })
films.with({ search: ['tags.name', 'sequel.any'], facets: { 'tags.name': true, 'sequel.any': true } })
films.with({ groups: { 'main.name': true, 'sequel.any': true, year: { field: 'at', by: 'year' } } })
defineList({ fields, facets: { name: true, dropped: undefined } })

declare const text: string
declare const texts: string[]
declare const signed: `-${string}`
declare const either: 'name' | '-id'
declare const byName: Record<string, true>

defineList({ fields, defaultSort: text, search: texts, facets: byName, groups: byName })
defineList({ fields, defaultSort: texts, search: [text, 'name'], facets: { [text]: true } })
defineList({ fields, defaultSort: [signed, `${text}:desc`, `id,${text}`, either] })
defineList({ fields, defaultSort: either })
defineList({ fields, defaultSort: JSON.parse(text) })
tags.with({ defaultSort: text, search: texts, facets: byName, groups: byName })

enum Order {
  Newest = '-id',
}
defineList({ fields, defaultSort: Order.Newest })

declare const options: ListOptions
declare const anyFields: Fields
declare const anyList: List

defineList(options)
defineList({ fields: anyFields, defaultSort: '-any', facets: { any: true }, groups: { any: true } })
anyList.with({ defaultSort: '-any', facets: { any: true }, groups: { any: true } })

// An app's own generic functions.
export const newestFirst = <F extends Fields>(own: F) => defineList({ fields: own, defaultSort: '-created_at' })
export const withId = <F extends Fields>(own: F) =>
  defineList({ fields: { ...own, id: 'integer' }, defaultSort: ['-id', 'name:desc'] })
export const sortedBy = <Sort extends string>(defaultSort: Sort) => defineList({ fields, defaultSort })
export const byOwn = <F extends Fields>(own: F, name: keyof F & string) =>
  defineList({ fields: own, defaultSort: `-${name}`, search: [name] })
const variant = <L extends List>(list: L) => list.with({ defaultSort: '-id', facets: { id: true } })
export const ownedBy = <L extends List>(list: L) =>
  defineList({
    fields,
    relations: { owner: { one: db('owner'), from: 'owner_id', to: 'id', list } },
    defaultSort: ['-id', 'owner.name'],
  })
variant(tags)
export const signedBy = <Name extends string>(name: Name) => defineList({ fields, defaultSort: [`-${name}`, name] })
export const beside = <L extends List>(list: L) =>
  defineList({ fields, relations: { a: { one: db('a'), from: 'a', to: 'id', list } }, defaultSort: '-id' })
export const thenById = <Name extends string>(name: Name) => defineList({ fields, defaultSort: [name, '-id'] })
