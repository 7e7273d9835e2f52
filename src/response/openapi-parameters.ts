import { toJSONSchema } from 'zod'
import type { Parameter, Schema } from '../core/description.js'
import type { Field } from '../core/field.js'
import type { Operator } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import type { NamedFilter } from '../core/options.js'
import type { ParamName } from '../core/query.js'
import { pathName, type Relation } from '../core/relation.js'
import { codecs, schemaOf } from '../fields/index.js'
import { operators, operatorsFor } from '../filters/operators.js'
import { normalize } from '../parse/condition.js'
import { OPERATOR_WORDS } from '../parse/filter-objects.js'
import { findField, offered, onward } from '../parse/whitelist.js'
import { arrayOf, INTEGER, parameter, STRING } from './schemas.js'

type Text = [description: string, schema?: Schema, example?: string]

const quoted = (names: readonly string[]) => names.map((name) => `\`${name}\``).join(', ')

/** The standard params that mean something for this list, and its named filters. */
export function parametersOf(list: ListSettings): Parameter[] {
  const { offsetParam } = list.protocol
  const standard = Object.entries(standardParams(list)).flatMap(([param, text]) => {
    const [name, ...others] = list.params[param as ParamName]
    if (!name || !text) return []
    const [description, schema = STRING, example] = text
    const described = parameter(
      name,
      others.length > 0 ? `${description}\n\nAlso named ${quoted(others)}.` : description,
      schema,
    )
    return [example ? { ...described, example } : described]
  })
  const skip =
    offsetParam && (list.strategy === 'offset' || list.groups.size > 0)
      ? [parameter(offsetParam, `Rows to skip.${offsetLimit(list)}`, { ...INTEGER, minimum: 0 })]
      : []
  const named = Array.from(list.namedFilters, ([name, rule]) => namedFilter(name, rule, list))
  return [...skip, ...standard, ...named, ...fieldParams(list)]
}

function fieldParams(list: ListSettings): Parameter[] {
  const fields = list.fieldParams ? offered('filter', list) : []
  return fields
    .filter(([path, { type }]) => !list.paramNames.has(path) && type !== 'json')
    .map(([path, field]) =>
      parameter(
        path,
        `Filters \`${path}\`. Repeat it to match any of several values, or name an operator, as in \`${path}[null]=true\`.`,
        schemaOf(field.of ? { type: field.of } : field),
      ),
    )
}

const offsetLimit = ({ limits }: ListSettings) =>
  Number.isFinite(limits.offset) ? ` At most ${limits.offset} rows may be skipped.` : ''

function standardParams(list: ListSettings): Record<ParamName, Text | false> {
  const { limits, firstPage, maxSize } = list
  const hasRoom = list.protocol.overview !== false
  const byCursor = list.strategy === 'cursor'
  const hasGroups = list.groups.size > 0
  const groupSort = hasGroups ? ' Groups are sorted by their own names, `count` and the names in the summary.' : ''
  const paths = (use: 'sort' | 'select') => offered(use, list).map(([path]) => path)
  const [sortable, includes] = [paths('sort'), includable(list)]
  const noIncludes = list.defaultIncludes.length > 0 ? ' `none` does without the default ones.' : ''
  const wordStarts = list.fullText
    ? ' Words are found by their starts, whatever their accents, and quotes make no phrase.'
    : ''
  const ranking =
    list.rank && list.search.length > 0 ? ' The best match comes first, unless the request has a sort.' : ''
  const searched = list.search.filter((path) => !findField(path, list)?.hidden)
  return {
    page: (!byCursor || hasGroups) &&
      !list.protocol.offsetParam && [
        `The page's number${byCursor ? ', for groups only' : ''}.${offsetLimit(list)}`,
        { ...INTEGER, minimum: firstPage, default: firstPage },
      ],
    size: [
      `Items on a page. More than ${maxSize} is ${list.oversize === 'cap' ? 'capped' : 'refused'}.`,
      { ...INTEGER, minimum: 1, maximum: maxSize, default: list.defaultSize },
    ],
    after: byCursor && ["A reply's `next_cursor`, with the same sort and filters."],
    before: byCursor && ["A reply's `prev_cursor`, with the same sort and filters."],
    sort: (sortable.length > 0 || hasGroups) && [
      `Up to ${limits.sortKeys} fields, separated by commas; \`-\` before one descends. Allowed: ${quoted(sortable) || 'none'}.${groupSort}${ranking && ' Without it, a search puts the best match first.'}`,
      STRING,
      sortable[0] && `-${sortable[0]}`,
    ],
    order: ['The direction of sort keys that have none.', { ...STRING, enum: ['asc', 'desc'] }],
    filters: filtersText(list),
    search: list.search.length > 0 && [
      `Up to ${limits.searchWords} words or "quoted phrases", each of which must occur${searched.length > 0 ? ` in one of ${quoted(searched)}` : ''}.${wordStarts}${ranking}`,
      { ...STRING, ...(Number.isFinite(limits.searchLength) && { maxLength: limits.searchLength }) },
    ],
    group: hasGroups && [
      `Up to ${limits.groups} names to group the matching rows by, separated by commas. Each item is then a group, with its \`count\` and its summary. Allowed: ${quoted([...list.groups.keys()])}.`,
    ],
    fields: [`The only fields that items should hold, separated by commas. Allowed: ${quoted(paths('select'))}.`],
    facets: hasRoom &&
      list.facets.size > 0 && [
        `Fields to count the matching rows by, separated by commas. Allowed: ${quoted([...list.facets.keys()])}.`,
      ],
    summary: hasRoom &&
      list.summary.size > 0 && [
        `Figures over all matching rows, separated by commas. Allowed: ${quoted([...list.summary.keys()])}.`,
      ],
    includes: includes.length > 0 && [
      `Relations to include, separated by commas, up to ${limits.includedRows} rows in all. Allowed: ${quoted(includes)}.${noIncludes}`,
    ],
  }
}

function includable(list: ListSettings, via: readonly Relation[] = []): string[] {
  return onward(via, 'select', { list, param: '' }).flatMap((next) => [
    pathName(via, next.name),
    ...includable(list, [...via, next]),
  ])
}

function filtersText(list: ListSettings): Text | false {
  const fields = offered('filter', list)
  if (fields.length === 0) return false
  const { conditions, values, nesting, filters } = list.limits
  const general = operatorsFor('string')
  const typeOf = ({ type, values, of }: Field) => (values ? `one of ${quoted(values)}` : of ? `array of ${of}` : type)
  const allowed = (field: Field) => (field.operators.length === general.length ? 'all' : quoted(field.operators))
  const description = [
    'JSON: a condition, `["field", "operator", value]`, or a list of conditions, lists and joiners: `["and"]`, `["or"]`, `["not"]`.',
    `An object, such as \`{"field": value, "other": {"gte": 5}}\`, ANDs its conditions, and takes the words ${quoted([...OPERATOR_WORDS.keys()])}.`,
    `Neighbours with no joiner are joined by ${list.defaultJoin.toUpperCase()}.`,
    ...(list.relations.size > 0 ? ['`["relation", "any", filters]` tests related rows, as do `none` and `all`.'] : []),
    `At most ${conditions} conditions, ${values} values, ${nesting} levels and ${filters} bytes.`,
    `\nOperators: ${quoted(general)}.\n`,
    '| field | type | operators |\n|---|---|---|',
    ...fields.map(([path, field]) => `| \`${path}\` | ${typeOf(field)} | ${allowed(field)} |`),
  ]
  return [description.join('\n'), STRING, fields.map(exampleFilter).find(Boolean)]
}

/** A condition that the field accepts, if its own schema lets the type's example pass. */
function exampleFilter([path, field]: [string, Field]): string | undefined {
  const example = field.values?.[0] ?? codecs[field.of ?? field.type].example
  const operator = [field.type === 'string' ? 'like' : '>=', '=', ...field.operators].find((one) =>
    field.operators.includes(one as Operator),
  ) as Operator
  const value = { value: example, truth: null, pair: [example, example], list: [example], text: String(example) }[
    operators[operator].takes
  ]
  return field.schema?.safeParse(example).success === false ? undefined : JSON.stringify([path, operator, value])
}

function namedFilter(name: string, rule: NamedFilter, list: ListSettings): Parameter {
  if ('schema' in rule) {
    const { $schema: _, ...schema } = toJSONSchema(rule.schema, { io: 'input', unrepresentable: 'any' })
    return parameter(name, schema.description ?? 'A filter.', schema)
  }
  const operator = normalize(rule[1]) as Operator
  const paths = rule[0].split(',').map((path) => path.trim())
  const visible = paths.filter((path) => !findField(path, list)?.hidden)
  const { takes } = operators[operator]
  const field = findField(paths[0] ?? '', list)
  const one = takes === 'text' || takes === 'truth' || !field ? STRING : schemaOf(field.of ? { type: field.of } : field)
  const description = `Filters${visible.length > 0 ? ` ${quoted(visible)}` : ''} with \`${operator}\`.`
  if (takes === 'list' || takes === 'pair') return parameter(name, description, arrayOf(one))
  return parameter(
    name,
    operator === '=' ? `${description} Repeat it to match any of several values.` : description,
    one,
  )
}
