import { z } from 'zod'
import type { OptionRules } from '../core/check-options.js'
import type { Limits } from '../core/options.js'
import { PARAM_NAMES } from '../core/query.js'
import { codecs } from '../fields/index.js'
import { isTimeZone } from '../fields/zones.js'
import { OPERATORS } from '../filters/operators.js'
import { normalize } from '../parse/condition.js'
import { hasMethod, isRecord } from '../util/values.js'
import { choices, show } from '../util/wording.js'

export const DEFAULT_LIMITS: Readonly<Limits> = {
  body: 1024 * 1024,
  bodyTime: 10_000,
  filters: 128 * 1024,
  nesting: 16,
  conditions: 200,
  values: 2000,
  sortKeys: 10,
  groups: 5,
  periods: 100_000,
  searchLength: 1000,
  searchWords: 20,
  includedRows: 10_000,
  exportRows: 1_000_000,
  exportIdle: 5000,
  offset: Number.POSITIVE_INFINITY,
}

/** An object that refuses a misspelt option by naming the right one. */
const options = (shape: z.ZodRawShape) =>
  z.strictObject(shape, {
    error: ({ code, keys }) => {
      const key = code === 'unrecognized_keys' && String((keys as string[])[0])
      return key ? `there is no option "${key}". ${choices(key, Object.keys(shape))}` : undefined
    },
  })

const oneOf = (allowed: readonly string[]) =>
  z.enum(allowed, { error: ({ input }) => `${show(input)} is not allowed. ${choices(String(input), allowed)}` })

/** Checks a value by the schema that its looks call for, so that the message is about that form alone. */
const byForm = (pick: (value: unknown) => z.ZodType) =>
  z.unknown().superRefine((value, context) => {
    for (const issue of pick(value).safeParse(value).error?.issues ?? []) context.addIssue({ ...issue })
  })

const withMethod = (method: string, what: string) => z.custom((value) => hasMethod(value, method), `expected ${what}`)

const callback = z.custom((value) => typeof value === 'function', 'expected a function')
const name = z.string().min(1)
const names = byForm((value) => (Array.isArray(value) ? z.array(name) : name))
const positive = z.int().positive()
const zodSchema = withMethod('safeParse', 'a zod schema')
const fieldType = oneOf(Object.keys(codecs))
const operator = z.string().transform(normalize).pipe(oneOf(OPERATORS))

const secret = z.custom(
  (value) => (typeof value === 'string' || value instanceof Uint8Array) && value.length >= 32,
  'expected at least 32 characters or bytes; make one with `openssl rand -base64 32`',
)

const field = options({
  type: fieldType,
  column: name.optional(),
  nullable: z.boolean().optional(),
  nulls: oneOf(['first', 'last']).optional(),
  filter: byForm((value) => (Array.isArray(value) ? z.array(operator) : z.boolean())).optional(),
  sort: z.boolean().optional(),
  hidden: z.boolean().optional(),
  schema: zodSchema.optional(),
  storedAs: oneOf(['seconds', 'milliseconds', 'iso', 'text', 'binary', 'json']).optional(),
  values: z.array(z.string()).min(1).optional(),
  of: oneOf(['string', 'integer']).optional(),
  path: byForm((value) =>
    Array.isArray(value)
      ? z.array(z.string()).min(1)
      : z.string().regex(/^[^.]+(\.[^.]+)*$/, "expected keys between dots, such as 'size.width'"),
  ).optional(),
  ignoreCase: z.boolean().optional(),
  aggregate: z.tuple([name, oneOf(['count', 'sum', 'min', 'max', 'avg'])]).optional(),
})

const joinColumn = byForm((value) =>
  Array.isArray(value)
    ? z.never('a relation joins on one column, and not on a composite key. Select the columns as one in both queries.')
    : name,
)

const relation = options({
  one: z.unknown().optional(),
  many: z.unknown().optional(),
  from: joinColumn,
  to: joinColumn,
  through: options({ query: z.unknown().optional(), from: joinColumn, to: joinColumn }).optional(),
  list: z.unknown().optional(),
  limit: positive.optional(),
  include: z.boolean().optional(),
  filter: z.boolean().optional(),
  sort: z.boolean().optional(),
})

const zone = z.string().refine(isTimeZone, 'expected an IANA time zone, such as Europe/Paris')
const period = oneOf(['day', 'week', 'month', 'quarter', 'year'])

const groupForm = (value: unknown) =>
  isRecord(value) ? options({ field: name, by: period.optional() }) : z.literal(true, 'expected true or { field, by }')

function facetForm(value: unknown): z.ZodType {
  if (!isRecord(value)) return z.literal(true, 'expected true, { limit }, { ranges } or { by }')
  if ('ranges' in value) return options({ ranges: z.array(z.string().or(z.number())).min(1).max(100) })
  return 'by' in value ? options({ by: period }) : options({ limit: positive.optional() })
}

// After a second slash or a backslash, a browser would read a host.
const isPath = (text: string) => /^\/(?![/\\])/.test(text)
const isWebUrl = (text: string) => /^https?:\/\//i.test(text) && URL.canParse(text)

const baseUrl = z
  .string()
  .refine(
    (text) => isPath(text) || isWebUrl(text),
    'expected a URL, such as https://example.com/shop, or a path, such as /shop',
  )
  .regex(/^[!-~]+$/, 'expected spaces and characters beyond ASCII to be %-escaped')
  .regex(/^[^?#<>"]+$/, 'expected no query or fragment')

const each = (keys: readonly string[], schema: z.ZodType) =>
  options(Object.fromEntries(keys.map((key) => [key, schema]))).partial()

const cached = {
  ttl: positive,
  store: z
    .custom(
      (value) => hasMethod(value, 'get') && hasMethod(value, 'set'),
      'expected a store with get and set, such as a Keyv',
    )
    .optional(),
  scope: callback.optional(),
}

const isSize = (value: unknown) => Number.isSafeInteger(value) && (value as number) > 0

/** The rules for page sizes. A call may set these too, so they need no schema. */
export const SIZE_RULES: OptionRules = {
  defaultSize: [isSize, 'a whole number from 1'],
  maxSize: [isSize, 'a whole number from 1'],
}

/** The form of each option of a list, apart from the others. */
export const LIST_RULES: OptionRules = {
  fields: z.record(
    name,
    byForm((value) => (typeof value === 'string' ? fieldType : field)),
  ),
  key: byForm((value) => (value === false ? z.literal(false) : names)),
  defaultSort: names,
  search: z.array(name),
  ...SIZE_RULES,
  oversize: oneOf(['cap', 'reject']),
  firstPage: z.literal([0, 1]),
  defaultJoin: oneOf(['and', 'or']),
  output: oneOf(['selected', 'declared']),
  timeZone: zone,
  storedTimeZone: zone,
  like: options({
    caseSensitive: z.boolean(),
    ignoreAccents: z.boolean(),
    smart: z.boolean(),
    wrap: z.string().regex(/^[a-z_]\w*(\.[a-z_]\w*)?$/i, 'expected the name of an SQL function, such as unaccent'),
  }).partial(),
  params: each(PARAM_NAMES, names),
  namedFilters: z.record(
    name,
    byForm((value) =>
      Array.isArray(value)
        ? z.tuple([name, operator])
        : options({
            schema: zodSchema,
            [['where', 'sql'].find((form) => hasMethod(value, form)) ?? 'filter']: callback,
          }),
    ),
  ),
  facets: z.record(name, byForm(facetForm)),
  summary: z.record(name, z.tuple([name, oneOf(['sum', 'avg', 'min', 'max', 'count', 'distinct'])])),
  groups: z.record(name, byForm(groupForm)),
  fullText: options({ table: name, key: names.optional(), columns: z.array(name).min(1).optional() }),
  rank: z.boolean(),
  fieldParams: z.boolean(),
  strict: byForm((value) => (Array.isArray(value) ? z.array(name) : z.boolean())),
  relations: z.record(name, relation),
  paths: z.array(name),
  defaultIncludes: names,
  unknownIncludes: oneOf(['reject', 'ignore']),
  strategy: oneOf(['offset', 'cursor']),
  secret: byForm((value) => (Array.isArray(value) ? z.array(secret).min(1) : secret)),
  fill: each(['maxIterations', 'maxExamined', 'timeout'], positive.or(z.literal(Number.POSITIVE_INFINITY))),
  count: byForm((value) => {
    if (typeof value === 'function') return callback
    return typeof value === 'object' ? options({ upTo: positive }) : oneOf(['exact', 'none', 'estimate'])
  }),
  countCache: options(cached),
  cache: options({ ...cached, pages: z.boolean().optional() }),
  timeout: positive,
  protocol: withMethod('write', 'a protocol, such as dataTables()'),
  limits: each(Object.keys(DEFAULT_LIMITS), z.int().nonnegative().or(z.literal(Number.POSITIVE_INFINITY))),
  baseUrl,
  onPage: callback,
}
