// Names a list's relations, so that each differs from the list's fields and from the others.
//
//   foreign key                      relation                  if that name is taken
//   film.director_id, to person      a film's one `director`   `person`, then `director_person`
//   that key, from the other side    a person's many `film`    `film_by_director`
//   film_tag, to film and tag        a film's many `tag`       `tag_via_film_tag`, then `tag_as_` and a column

/** `includes=none` asks for no relation, and every object has the others already. */
const RESERVED = ['none', ...Object.getOwnPropertyNames(Object.prototype)]

/** A name in letters, digits and `_`, which any form of request can spell: `order items` gives `order_items`. */
const plain = (name: string) => name.match(/[\p{L}\p{M}\p{N}_]+/gu)?.join('_') ?? 'related'

/** A foreign key's column without its ending: `author` for `author_id`, `authorId` or `authorID`. */
export const withoutId = (column: string): string => column.replace(/(?<=.)[_ ][iI][dD]$|(?<=[\p{Ll}\d])I[dD]$/u, '')

/** `name`, or else the first of `name_2`, `name_3` and so on that is not in `taken`. It is added to `taken`. */
export function claim(name: string, taken: Set<string>): string {
  let free = name
  for (let n = 2; taken.has(free); n++) free = `${name}_${n}`
  taken.add(free)
  return free
}

/** What a relation could be called. */
export interface Naming {
  /** The best comes first. */
  readonly choices: readonly string[]
  /** Of two relations that want one name, the lower rank gets it. If their ranks are equal, neither does. */
  readonly rank: number
}

/** A name for each relation, in their order. One whose choices are all taken gets its last, with a number. */
export function nameRelations(relations: readonly Naming[], fieldNames: readonly string[]): string[] {
  const taken = new Set([...RESERVED, ...fieldNames])
  const names = new Map<Naming, string>()
  const rounds = Math.max(0, ...relations.map(({ choices }) => choices.length))
  for (let round = 0; round < rounds; round++) {
    const bids = relations
      .filter((relation) => !names.has(relation) && round < relation.choices.length)
      .map((relation) => ({ relation, rank: relation.rank, name: plain(relation.choices[round] as string) }))
    for (const bid of bids) {
      const hasRival = bids.some((other) => other !== bid && other.name === bid.name && other.rank <= bid.rank)
      if (!hasRival && !taken.has(bid.name)) names.set(bid.relation, claim(bid.name, taken))
    }
  }
  return relations.map((relation) => names.get(relation) ?? claim(plain(relation.choices.at(-1) as string), taken))
}
