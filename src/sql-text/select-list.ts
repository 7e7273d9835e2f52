// Reads the SQL of a select list, as far as is safe.
import { isSubquery, type Lexing, split, type Token, type Tokens, tokenize } from './tokens.js'

/** A column of a query's result. */
export interface ResultColumn {
  /** Its name in the result: `*` for all of a table's columns, `undefined` if it cannot be told. */
  readonly name?: string
  /** The column that it shows unchanged, such as `item.id` or `item.*`. */
  readonly source?: string
  /** The outline of its SQL, if it is an expression. */
  readonly text?: string
}

const COLUMN = /^((?:\w+\.)*(?:[a-z_]\w*|\*))(?:\s+as\s+(\w+))?$/i

const subqueriesIn = (tokens: Tokens): Token[] =>
  tokens.flatMap((token) => (isSubquery(token) ? [token] : subqueriesIn(token.inside ?? [])))

/** SQL with each subquery replaced by §: `coalesce((select …), 0) as n` gives `coalesce(§, 0) as n`. */
export const outline = (sql: string, lexing: Lexing): string =>
  subqueriesIn(tokenize(sql, lexing)).reduceRight(
    (text, { start, end }) => `${text.slice(0, start)}§${text.slice(end)}`,
    sql,
  )

/** The columns of a select list, such as `item.id, price * 2 as double`. */
export function columnsIn(selectList: string, lexing: Lexing): ResultColumn[] {
  const outlined = outline(selectList, lexing)
  return split(tokenize(outlined, lexing), ',').map((tokens) => {
    const text = outlined.slice(tokens[0]?.start, tokens.at(-1)?.end)
    const plain = text.replace(/["`]/g, '')
    const [, source, alias] = COLUMN.exec(plain) ?? []
    return source
      ? { name: alias ?? source.split('.').at(-1), source }
      : { name: /\sas\s+(\w+)$/i.exec(plain)?.[1], text }
  })
}
