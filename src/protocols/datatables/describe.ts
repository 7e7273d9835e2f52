import type { ProtocolDescription, Schema } from '../../core/description.js'
import { arrayOf, INTEGER, objectOf, parameter, STRING } from '../../response/schemas.js'
import type { DataTablesOptions } from './rows.js'

export function describe(item: Schema, { columns, rowId }: DataTablesOptions): ProtocolDescription {
  const named = columns ? {} : (item.properties as Record<string, Schema>)
  const row = rowId ? objectOf({}, { ...named, DT_RowId: STRING }) : columns ? arrayOf({}) : item
  const error = { ...STRING, description: 'Present when the request was refused.' }
  const reply = objectOf(
    { draw: INTEGER, recordsTotal: INTEGER, recordsFiltered: INTEGER, data: arrayOf(row) },
    { error },
  )
  return {
    reply,
    refusal: { status: 200, schema: reply },
    parameters: [
      parameter('draw', 'Sent back in the reply.', INTEGER),
      parameter('search[value]', 'The search box.', STRING),
      parameter('columns[0][data]', "The first column's field. Further columns count up from it.", STRING),
      parameter('columns[0][search][value]', 'Text that the first column must contain.', STRING),
      parameter('order[0][column]', 'The index of the column to sort by.', INTEGER),
      parameter('order[0][dir]', 'Its direction.', { ...STRING, enum: ['asc', 'desc'] }),
    ],
  }
}
