// A test also compiles this file without its directives, and measures each message. Every case misspells `name` as `nme`.
// biome-ignore-all format: a directive covers one line.
import { defineList } from 'pagewright'
import { buildQuery } from 'pagewright/client'
import { films, tags } from './lists.js'

const build = buildQuery<typeof films>

// @ts-expect-error in a lone condition
build({ filters: ['nme', 'a'] })
// @ts-expect-error with an operator
build({ filters: ['nme', 'like', 'a'] })
// @ts-expect-error in a group of one
build({ filters: [['nme', 'a']] })
// @ts-expect-error first in a group
build({ filters: [['nme', '>', 'a'], ['and'], ['id', 1]] })
// @ts-expect-error second in a group
build({ filters: [['id', 1], ['nme', 'a']] })
// @ts-expect-error third in a group
build({ filters: [['id', 1], ['or'], ['nme', 'like', 'a']] })
// @ts-expect-error fifth in a group
build({ filters: [['id', 1], ['or'], ['id', 2], ['or'], ['nme', 'in', ['a']]] })
// @ts-expect-error in a group within a group
build({ filters: [['id', 1], ['or'], [['nme', 'a'], ['id', 2]]] })
// @ts-expect-error in a group that begins a group
build({ filters: [[['nme', 'a'], ['or'], ['id', 2]], ['id', 1]] })
// @ts-expect-error three groups deep
build({ filters: [[[['id', 1], ['nme', 'a']]]] })
// @ts-expect-error at the end of a path
build({ filters: [['main.nme', '=', 'a']] })
// @ts-expect-error under a quantifier
build({ filters: ['tags', 'any', ['nme', 'a']] })
// @ts-expect-error in a group under a quantifier
build({ filters: ['tags', 'any', [['nme', 'like', 'a'], ['and'], ['id', 1]]] })
// @ts-expect-error in an object
build({ filters: { nme: 'a' } })

const fields = { id: 'integer', name: 'string' } as const

// @ts-expect-error a sort
defineList({ fields, defaultSort: 'nme' })
// @ts-expect-error with a sign
defineList({ fields, defaultSort: '-nme' })
// @ts-expect-error with a direction
defineList({ fields, defaultSort: 'nme:desc' })
// @ts-expect-error after a comma
defineList({ fields, defaultSort: 'id,desc, nme' })
// @ts-expect-error in an array
defineList({ fields, defaultSort: ['id:desc', 'nme'] })
// @ts-expect-error at the end of a path
films.with({ defaultSort: '-main.nme' })
// @ts-expect-error a search
defineList({ fields, search: ['name', 'nme'] })
// @ts-expect-error a variant's search
tags.with({ search: ['nme'] })
// @ts-expect-error a facet
defineList({ fields, facets: { id: true, nme: { limit: 5 } } })
// @ts-expect-error a variant's facet
tags.with({ facets: { nme: true } })
// @ts-expect-error a group
defineList({ fields, groups: { id: true, nme: true } })
// @ts-expect-error a variant's group
tags.with({ groups: { nme: true } })
