import type { Parameter, Schema } from '../core/description.js'

export const INTEGER = { type: 'integer' }
export const STRING = { type: 'string' }
export const BOOLEAN = { type: 'boolean' }

export const orNull = (schema: Schema): Schema =>
  schema.type === undefined
    ? schema
    : { ...schema, type: [schema.type, 'null'], ...(Array.isArray(schema.enum) && { enum: [...schema.enum, null] }) }

export const arrayOf = (items: Schema): Schema => ({ type: 'array', items })

export const objectOf = (required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
  type: 'object',
  properties: { ...required, ...optional },
  ...(Object.keys(required).length > 0 && { required: Object.keys(required) }),
})

export const parameter = (name: string, description: string, schema: Schema): Parameter => ({
  name,
  in: 'query',
  description,
  schema,
})

export const INEXACT = {
  total_exact: { ...BOOLEAN, description: 'Present, and false, when the total is capped or estimated.' },
}
