/** A JSON Schema, as OpenAPI 3.1 takes it. */
export type Schema = Record<string, unknown>

/** An OpenAPI query parameter. */
export interface Parameter {
  name: string
  in: 'query'
  description: string
  schema: Schema
  example?: unknown
}

/** An OpenAPI response. */
export interface Answer {
  description: string
  headers?: Record<string, { description: string; schema: Schema }>
  content?: Record<string, { schema: Schema }>
}

/** What a list route takes and gives. It fits into an OpenAPI 3.1 operation as it is. */
export interface ListDescription {
  parameters: Parameter[]
  /** By status. */
  responses: Record<string, Answer>
}

/** What a protocol adds to a list's description. */
export interface ProtocolDescription {
  reply: Schema
  /** Its params that are not the standard ones. */
  parameters?: Parameter[]
  /** What its `headers` writes. */
  headers?: Answer['headers']
  /** What its `refuse` writes. With status 200, `reply` must cover it. */
  refusal?: { status: number; schema: Schema }
}
