import type { Request } from 'express'
import type { Knex } from 'knex'
import { defineList, type Item, type List } from 'pagewright'
import { expectTypeOf } from 'vitest'

declare const db: Knex

const artists = defineList({ fields: { id: 'integer', name: 'string', fee: { type: 'decimal', hidden: true } } })
const albums = defineList({
  fields: { id: 'integer', title: 'string' },
  relations: { artist: { one: db('artist'), from: 'artist_id', to: 'id', list: artists } },
})
const relations = {
  albums: {
    many: (req: Request) => db('album').where({ shop: req.hostname }),
    from: 'id',
    to: 'label_id',
    list: () => albums,
  },
}
const labels = defineList({
  fields: { id: 'integer' },
  relations,
  search: ['albums.artist.name'],
  namedFilters: { t: ['albums.title', '='] },
})

type Artist = { id: number; name: string | null }
expectTypeOf<Item<typeof albums>>().toEqualTypeOf<{ id: number; title: string | null; artist?: Artist | null }>()
expectTypeOf<Item<typeof labels>['albums']>().toEqualTypeOf<Item<typeof albums>[] | undefined>()

// @ts-expect-error a misspelt field at the end of a path
labels.with({ search: ['albums.artist.nme'] })
// @ts-expect-error a misspelt relation
defineList({ fields: { id: 'integer' }, relations, search: ['album.title'] })

const people = defineList({
  fields: { id: 'integer', name: 'string' },
  relations: { boss: { one: (req: Request) => db(req.path), from: 'boss_id', to: 'id', list: (): List => people } },
  search: ['boss.boss.name'],
})
expectTypeOf<Item<typeof people>['boss']>().toEqualTypeOf<Record<string, unknown> | null | undefined>()

defineList({
  fields: { id: 'integer' },
  relations: { own: { many: (context) => db(String(context)), from: 'id', to: 'id', list: artists } },
  search: ['own.name'],
})
