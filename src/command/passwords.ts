import { unescape as decode } from 'node:querystring'
import { isRecord } from '../util/values.js'

const IN_URL = /(?<=:\/\/[^:/\s]*:).+(?=@)|(?<=password=)[^&\s]+/gi

/** The passwords that the command has met. A driver's error may quote any of its settings. */
export class Passwords {
  private readonly known = new Set<string>()

  constructor(args: readonly string[]) {
    for (const arg of args) this.learn(arg)
  }

  /** Takes a URL, or a driver's settings. */
  learn(connection: unknown): void {
    if (typeof connection === 'string') {
      for (const [password] of connection.matchAll(IN_URL)) this.known.add(password).add(decode(password))
    } else if (isRecord(connection)) {
      const { password, connectionString, uri } = connection
      if (password && typeof password !== 'function') this.known.add(String(password))
      this.learn(connectionString ?? uri)
    }
  }

  hideIn(text: string): string {
    return [...this.known]
      .sort((a, b) => b.length - a.length)
      .reduce((rest, password) => rest.replaceAll(password, '***'), text)
      .replace(IN_URL, '***')
  }
}
