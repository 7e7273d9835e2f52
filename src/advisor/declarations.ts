// Finds the declarations that give wrong rows with no error.
import type { Field } from '../core/field.js'
import { choices } from '../util/wording.js'
import { typeMistake } from './check-type.js'
import type { Traced } from './lineage/rows.js'
import type { Subject } from './subject.js'

/** A column of the result, after reporting it if it is missing. */
export async function requireColumn(subject: Subject, field: string, name: string): Promise<Traced | undefined> {
  const column = await subject.column(name)
  if (column) return column
  const names = subject.rows.columns.map((one) => one.name).filter(Boolean)
  const hint = names.length > 0 ? ` ${choices(name, names)}` : ''
  subject.report('missing_column', field, `The query's result has no column "${name}".${hint}`)
  return undefined
}

async function checkField(subject: Subject, field: Field): Promise<void> {
  const { report, catalogue, list } = subject
  // Its relation is checked by itself.
  if (field.aggregate) return void field.aggregate.of()
  const column = await requireColumn(subject, field.name, field.column)
  if (!column) return
  const { origin, nullable } = column
  if (!origin)
    return report('unverified', field.name, 'It cannot be traced to a column of a table, so its type is not checked.')

  const mistake = await typeMistake(field, origin, catalogue)
  if (mistake) report('wrong_type', field.name, mistake)
  if (field.nullable) return
  const { table } = origin.use
  const where = `${table.path.join('.')}.${origin.column.name}`
  if (field.path || nullable === undefined || (nullable === 'column' && table.isDerived))
    return report('unverified', field.name, `No constraint on ${where} shows that the field is never NULL.`)
  if (!nullable) return
  const cause = nullable === 'join' ? `an outer join can leave ${where} NULL` : `${where} allows NULL`
  const mend = list.key.includes(field) ? 'Choose another `key`' : 'Remove `nullable: false`'
  report('nullable_column', field.name, `It is declared never to be NULL, but ${cause}. ${mend}, or rule NULL out.`)
}

async function checkKey({ list, rows, column, report }: Subject, joinColumn: Traced | undefined): Promise<void> {
  const columns = await Promise.all(list.key.map((field) => column(field.column)))
  const [first] = list.key
  if (!first || !columns.every((one) => one !== undefined)) return
  const unique = rows.isUnique(new Set(joinColumn ? [...columns, joinColumn] : columns))
  const key = `The key (${list.key.map(({ name }) => name).join(', ')})`
  if (unique === undefined) report('unverified', first.name, `${key} cannot be proved unique in this query.`)
  if (unique === false)
    report(
      'key_not_unique',
      first.name,
      `${key} can repeat: no unique index covers it, or a join gives several rows for it. Pages would skip or repeat rows. Add a unique index, or add fields to \`key\`.`,
    )
}

/** A related list's key need only tell apart the rows of one parent, which share a `joinColumn`. */
export async function checkDeclarations(subject: Subject, joinColumn?: Traced): Promise<void> {
  for (const field of subject.list.fields.values()) await checkField(subject, field)
  await checkKey(subject, joinColumn)
}
