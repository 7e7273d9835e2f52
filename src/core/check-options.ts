// Checks the options that an app passes, to a list, a protocol, a call, an export or the advisor.
import type { ZodType } from 'zod'
import { isRecord } from '../util/values.js'
import { choices, show } from '../util/wording.js'
import { ConfigError } from './errors.js'

/** What each option may be: a test and the words for what passes it, or a schema if the option has parts. */
export type OptionRules = Record<string, [test: (value: unknown) => boolean, expected: string] | ZodType>

/**
 * Throws a `ConfigError` for an option that is misspelt or breaks its rule. Any option may be `undefined`.
 * @example checkOptions('dataEnvelope()', options, { message: [(value) => typeof value === 'string', 'text'] })
 */
export function checkOptions(caller: string, options: unknown, rules: OptionRules): void {
  if (!isRecord(options)) throw new ConfigError(`${caller} takes an object of options, not ${show(options)}.`)
  checkOptionNames(caller, options, Object.keys(rules))
  checkOptionValues(options, rules, `${caller}: `)
}

/** Refuses an option that is not among `allowed`, and suggests the nearest. */
export function checkOptionNames(caller: string, options: object, allowed: readonly string[], hint = ''): void {
  const name = Object.keys(options).find((given) => !allowed.includes(given))
  if (name !== undefined) throw new ConfigError(`${caller} has no option "${name}"${hint}. ${choices(name, allowed)}`)
}

/** Refuses an option that breaks its rule. Options that have no rule pass. */
export function checkOptionValues(options: object, rules: OptionRules, prefix = ''): void {
  for (const [name, rule] of Object.entries(rules)) {
    const value: unknown = Reflect.get(options, name)
    if (value === undefined) continue
    if (Array.isArray(rule)) {
      if (!rule[0](value)) throw new ConfigError(`${prefix}${name} must be ${rule[1]}, not ${show(value)}.`)
    } else {
      const issue = rule.safeParse(value).error?.issues[0]
      if (issue) throw new ConfigError(`${[name, ...issue.path].join('.')}: ${issue.message}`)
    }
  }
}
