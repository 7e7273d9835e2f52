/** A piece of SQL with a `?` for each binding. */
export class Sql {
  readonly text: string
  readonly bindings: readonly unknown[]

  constructor(text: string, bindings: readonly unknown[] = []) {
    this.text = text
    this.bindings = bindings
  }
}

/** Builds SQL from a template. A piece of `Sql` goes in as it is; anything else is bound. */
export function sql(strings: TemplateStringsArray, ...parts: unknown[]): Sql {
  let text = strings[0] ?? ''
  const bindings: unknown[] = []
  parts.forEach((part, i) => {
    if (part instanceof Sql) for (const binding of part.bindings) bindings.push(binding)
    else bindings.push(part)
    text += (part instanceof Sql ? part.text : '?') + strings[i + 1]
  })
  return new Sql(text, bindings)
}

/** Text that this library wrote. Never a client's. */
export const raw = (text: string | number): Sql => new Sql(String(text))

export const NOTHING = raw('')

export function join(parts: readonly Sql[], separator = ', '): Sql {
  const bindings: unknown[] = []
  for (const part of parts) for (const binding of part.bindings) bindings.push(binding)
  return new Sql(parts.map((part) => part.text).join(separator), bindings)
}

const FLAT_RUN = 20

/** Conditions joined and bracketed. A long run is halved, as SQLite limits an expression's depth. */
export function connect(conditions: readonly Sql[], joiner: 'and' | 'or'): Sql {
  const [only] = conditions
  if (!only) return raw(joiner === 'and' ? '1 = 1' : '1 = 0')
  if (conditions.length === 1) return only
  if (conditions.length <= FLAT_RUN) return sql`(${join(conditions, ` ${joiner} `)})`
  const half = conditions.length >> 1
  return connect([connect(conditions.slice(0, half), joiner), connect(conditions.slice(half), joiner)], joiner)
}

/** A WHERE clause of the conditions that are present, or no text if none is. */
export function where(...conditions: (Sql | undefined)[]): Sql {
  const present = conditions.filter((condition) => condition !== undefined)
  return present.length > 0 ? sql` where ${connect(present, 'and')}` : NOTHING
}

/** A query with a line break after it if it may end in a comment, which would swallow the bracket that follows. */
export const endingSafely = (query: Sql): Sql =>
  /--|# /.test(query.text) ? new Sql(`${query.text}\n`, query.bindings) : query
