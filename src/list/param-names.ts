import { ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { ListOptions } from '../core/options.js'
import { PARAM_NAMES } from '../core/query.js'
import { toArray } from '../util/values.js'

/** Each param's names: the list's own first, then the built-in ones that no other param has claimed. */
export function resolveParamNames({
  params = {},
  namedFilters = {},
  protocol,
  ...declared
}: Partial<ListOptions>): ListSettings['params'] {
  const claimed = [...PARAM_NAMES.flatMap((param) => toArray(params[param])), ...Object.keys(namedFilters)]
  const twice = claimed.find((name, i) => claimed.indexOf(name) !== i)
  if (twice) throw new ConfigError(`params: "${twice}" is given two meanings in params and namedFilters. Keep one.`)

  const entries = PARAM_NAMES.map((param) => {
    // Unless a list declares them, these names are the app's own.
    if ((param === 'facets' || param === 'summary') && !declared[param]) return [param, []]
    if (param === 'group' && !declared.groups) return [param, []]
    const builtIn = protocol?.params?.[param] ?? [param]
    const names = [...toArray(params[param]), ...builtIn.filter((name) => !claimed.includes(name))]
    if (
      names.length === 0 &&
      builtIn.length > 0 &&
      (param === 'page' || builtIn.some((name) => name in namedFilters))
    ) {
      throw new ConfigError(
        `"${builtIn[0]}" is a built-in param. To reuse the name, give that param another: params: { ${param}: ['…'] }.`,
      )
    }
    return [param, names]
  })
  return Object.fromEntries(entries)
}
