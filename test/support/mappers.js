/** The same database and pool, under other Knex settings. */
export function withSettings(db, settings) {
  const other = db.withUserParams({})
  Object.assign(other.client.config, settings)
  return other
}

/** Settings that pass each row of a result through `change`. */
export const eachRow = (change) => ({
  postProcessResponse: (result) => (Array.isArray(result) ? result.map(change) : result),
})

const eachEntry = (change) => eachRow((row) => Object.fromEntries(Object.entries(row).flatMap(change)))

export const camelCased = eachEntry(([name, value]) => [
  [name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()), value],
])

export const shouting = eachEntry(([name, value]) => [[name.toUpperCase(), value]])

export const nullsStripped = eachEntry((entry) => (entry[1] === null ? [] : [entry]))
