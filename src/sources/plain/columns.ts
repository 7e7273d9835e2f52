// Names the columns of a select list that a person wrote, who may leave out AS or rely on PostgreSQL's lowercase.
import { columnsIn, type ResultColumn } from '../../sql-text/select-list.js'
import { is, isName, type Lexing, pathOf, replaceLexemes, split, type Tokens, tokenize } from '../../sql-text/tokens.js'

/** Words after which a name is an operand. */
const OPERATORS =
  'as and or xor not is like ilike regexp rlike glob match escape collate div mod binary from zone to'.split(' ')

/** Whether a column ends in an alias without AS: `price * 2 total`. */
function hasBareAlias(column: Tokens): boolean {
  const [before, last] = [column.at(-2), column.at(-1)]
  if (!before || !isName(last) || is(last, 'end', 'isnull', 'notnull', 'precision', 'varying', 'zone')) return false
  if (column.some((token) => is(token, 'interval'))) return false
  return before.kind === 'symbol' ? is(before, ']') : !is(before, ...OPERATORS)
}

/** The column whose name an expression with no alias may take: `score` for `score::text`, `cast(score as text)` or `(score)`. */
function inheritedName(column: Tokens): string | undefined {
  const end = column.findIndex((token) => is(token, '::', 'as', 'collate', '['))
  const operand = end < 0 ? column : column.slice(0, end)
  const inside = operand.length === (is(operand[0], 'cast') ? 2 : 1) && operand.at(-1)?.inside
  return inside ? inheritedName(inside) : pathOf(operand)?.at(-1)
}

export function resultColumns(written: string, lexing: Lexing): ResultColumn[] {
  const list =
    lexing === 'postgres'
      ? replaceLexemes(written, lexing, (lexeme) => (/^\w+$/.test(lexeme) ? lexeme.toLowerCase() : lexeme))
      : written
  return split(tokenize(list, lexing), ',').map((column) => {
    const textOf = (tokens: Tokens) => list.slice(tokens[0]?.start, tokens.at(-1)?.end)
    const text = hasBareAlias(column) ? `${textOf(column.slice(0, -1))} as ${textOf(column.slice(-1))}` : textOf(column)
    const [read = {}] = columnsIn(text, lexing)
    const hasAlias = hasBareAlias(column) || is(column.at(-2), 'as')
    if (read.name) return read
    return { ...read, name: hasAlias ? column.at(-1)?.text : lexing === 'postgres' ? inheritedName(column) : undefined }
  })
}
