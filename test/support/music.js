import { defineList, fromArray } from 'pagewright'

const artists = defineList({ fields: { id: 'integer', name: 'string' } })
const artistRows = [{ id: 7, name: 'Ada' }]
const albums = defineList({
  fields: { id: 'integer', title: 'string' },
  relations: { artist: { one: fromArray(artistRows), from: 'artist_id', to: 'id', list: artists } },
})
const albumRows = [
  { id: 1, title: 'Dawn', artist_id: 7 },
  { id: 2, title: 'Dusk', artist_id: 7 },
]

export const trackRows = [
  { id: 1, name: 'Rain, again', price: 0.5, live: true, day: '2020-01-01', mood: 'sad', tags: ['a'], album_id: 1 },
  { id: 2, name: 'Sun', price: 2, live: false, day: '2020-01-02', mood: 'glad', tags: ['b'], album_id: 1 },
  { id: 3, name: '100% rain', price: 3, live: false, day: null, mood: null, tags: ['a', 'c'], album_id: 2 },
  { id: 4, name: 'Fog', price: 1, live: true, day: '2020-02-01', mood: 'sad', tags: [], album_id: null },
]

/** A strict list of four tracks, with their albums and artists. */
export const tracks = defineList({
  fields: {
    id: 'integer',
    name: 'string',
    price: 'number',
    live: 'boolean',
    day: 'date',
    mood: { type: 'enum', values: ['sad', 'glad'] },
    tags: { type: 'array', of: 'string' },
    album_id: 'integer',
  },
  relations: { album: { one: fromArray(albumRows), from: 'album_id', to: 'id', list: albums } },
  paths: ['album.artist'],
  search: ['name'],
  strict: true,
  maxSize: 3,
})

export const allTracks = () => fromArray(trackRows)

/** Runs a sample of the manual against `origin`, with `imported` for its one import, and gives what it exports. */
export function runClient(code, imported, origin) {
  const [line, name] = /^import (\w+) from .*$/m.exec(code)
  const [, exported] = /^export const (.+?) =/m.exec(code)
  const body = code.replace(line, '').replace('export ', '').replace('https://example.com', origin)
  return new Function(name, `return (async () => {${body}\nreturn ${exported}})()`)(imported)
}
