// The parts of a dialect that concern running statements, not writing them.

/** How statements use their connections. */
export interface Sessions {
  /** Whether statements run in this process, so that none can overlap or be cancelled. */
  readonly embedded: boolean
  /** How a large result is read in parts: by a server's cursor, as it comes down the wire, or from a temporary copy. */
  readonly streams?: 'cursor' | 'wire' | 'copy'
  /** Whether cancelling a statement fails the whole transaction that it runs in. */
  readonly cancelFailsTransaction?: boolean
  /** Statements that open and close a view that other connections' writes do not change. They leave no setting behind. */
  readonly snapshot?: {
    readonly begin: readonly string[]
    readonly end: string
    /** Whether `begin` leaves an open transaction unharmed. If not, it is sent only where none is known to be open. */
    readonly sparesOpenTransaction: boolean
  }
}

/** What a statement gave: its rows before any mapper of the app's, and its columns as the driver describes them. */
export interface Result {
  readonly rows: Record<string, unknown>[]
  readonly fields?: readonly unknown[]
}

/** The parts of a driver's error that say what went wrong. The message is free of the SQL. */
export interface DriverError {
  readonly code: string
  readonly message: string
}

/** What the database's errors mean. */
export interface Errors {
  /** Messages that name, in their first group, a column that does not exist or that occurs twice. */
  readonly missingColumn: RegExp
  readonly duplicateColumn?: RegExp
  /** A message that names, in its first group, two types that cannot be compared. */
  readonly mixedTypes?: RegExp
  /** A message that says that a pattern is more than the database can match. */
  readonly patternTooLong?: RegExp
  /** The character that was sent and that the database's encoding lacks, if that is the error. */
  lackedCharacter?(error: DriverError): string | undefined
  /** A column that occurs twice in a result, where that is no error. */
  duplicateIn?(result: Result): string | undefined
  /** Whether the error says that the column's own type cannot take this text. */
  rejects?(error: DriverError, text: string): boolean
  timedOut?(error: DriverError): boolean
}
