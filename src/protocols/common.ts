import { ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Page } from '../core/page.js'
import { isRecord } from '../util/values.js'
import { choices, show } from '../util/wording.js'

/** The last page's number, or `null` without a count. */
export const maxPage = ({ pages }: Page, list: ListSettings): number | null =>
  pages === null ? null : list.firstPage + Math.max(0, pages - 1)

export const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''

export const isNameOrFunction = (value: unknown): boolean => isName(value) || typeof value === 'function'

/** Refuses a protocol's option that is misspelt or fails its test. Each rule is a test and what it expects. */
export function checkProtocolOptions(
  caller: string,
  options: unknown,
  rules: Record<string, [test: (value: unknown) => boolean, expected: string]>,
): void {
  if (!isRecord(options)) throw new ConfigError(`${caller} takes an object of options, not ${show(options)}.`)
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined
    if (!rule) throw new ConfigError(`${caller} has no option "${name}". ${choices(name, Object.keys(rules))}`)
    if (value !== undefined && !rule[0](value))
      throw new ConfigError(`${caller}: ${name} must be ${rule[1]}, not ${show(value)}.`)
  }
}

/** What a reply adds when its total is capped or estimated. */
export const inexact = ({ total, exact }: Page): { total_exact: false } | undefined =>
  total === null || exact ? undefined : { total_exact: false }
