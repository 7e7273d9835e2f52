// Every name in a request is resolved here. An undeclared name and a forbidden one get the same answer.
import { ConfigError, RequestError } from '../core/errors.js'
import type { Field } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import { pathName, type Relation } from '../core/relation.js'
import { choices, show } from '../util/wording.js'
import type { ParamContext } from './param-context.js'

/** What a name is used for. To select through a relation is to include it. */
export type Use = 'filter' | 'sort' | 'select'

/** A field, and the relations that lead to it. */
export interface FieldPath {
  readonly via: readonly Relation[]
  readonly field: Field
}

const allows: Readonly<Record<Use, (field: Field) => boolean>> = {
  filter: (field) => field.operators.length > 0,
  sort: (field) => field.sortable,
  select: (field) => !field.hidden,
}

const verbs: Readonly<Record<Use, string>> = { filter: 'filter on', sort: 'sort by', select: 'select' }

const LONGEST_PATH = 32

const listAt = (via: readonly Relation[], { list }: ParamContext) => via.at(-1)?.list() ?? list

/** The relations that may be entered next. Beyond its own, a list offers only those that its `paths` name. */
export function onward(via: readonly Relation[], use: Use, reading: ParamContext): Relation[] {
  const named = (path: string) => reading.list.paths.some((declared) => `${declared}.`.startsWith(`${path}.`))
  return [...listAt(via, reading).relations.values()].filter((relation) => {
    if (use === 'sort' && relation.many) return false
    return reading.trusted || (relation.allows[use] && (via.length === 0 || named(pathName(via, relation.name))))
  })
}

/** Every field that a request may name for this use and that is not hidden, by its path. */
export function offered(use: Use, list: ListSettings, via: readonly Relation[] = []): [path: string, field: Field][] {
  const reading = { list, param: '' }
  const own = [...listAt(via, reading).fields.values()].filter((field) => !field.hidden && allows[use](field))
  return [
    ...own.map((field): [string, Field] => [pathName(via, field.name), field]),
    ...onward(via, use, reading).flatMap((relation) => offered(use, list, [...via, relation])),
  ]
}

/** Enters the relations that `steps` name, as far as they are allowed. The result starts with those already entered. */
export function follow(steps: readonly string[], use: Use, reading: ParamContext, anyCase = false): Relation[] {
  const via = [...(reading.within ?? [])]
  for (const step of steps) {
    const open = onward(via, use, reading)
    const next =
      open.find(({ name }) => name === step) ??
      (anyCase ? open.find(({ name }) => name.toLowerCase() === step.toLowerCase()) : undefined)
    if (!next) break
    via.push(next)
  }
  return via
}

export const stepsOf = (path: string): string[] => path.split('.', LONGEST_PATH)

/** The field at a path that the list's own options name, whatever it allows. For a request's name, use `findAllowed`. */
export function findField(path: string, list: ListSettings): Field | undefined {
  return lookUp(path, 'filter', { list, param: '', trusted: true }).found?.field
}

/** The field at a path that a request names. A field that it may not use gives `undefined`, as an undeclared name does. */
export function findAllowed(path: string, list: ListSettings, use: Use = 'filter'): Field | undefined {
  return lookUp(path, use, { list, param: '' }).found?.field
}

/** Whether a word names one of the list's own fields, and so is no keyword. A field that is withheld does not count. */
export function isShownField(name: string, use: Use, { list, trusted }: ParamContext): boolean {
  const field = list.fields.get(name)
  return field !== undefined && (trusted || !field.hidden || allows[use](field))
}

function lookUp(path: string, use: Use, reading: ParamContext): { via: Relation[]; found?: FieldPath } {
  const steps = stepsOf(path)
  const entered = reading.within?.length ?? 0
  const via = follow(steps.slice(0, -1), use, reading)
  const field =
    via.length - entered === steps.length - 1 &&
    steps.length < LONGEST_PATH &&
    listAt(via, reading).fields.get(steps.at(-1) ?? '')
  return {
    via,
    found: field && (reading.trusted || allows[use](field)) ? { via: via.slice(entered), field } : undefined,
  }
}

/** A name that the developer wrote is their mistake, however late it is found. */
const unknown = ({ param, trusted }: ParamContext, message: string) =>
  trusted ? new ConfigError(`${param}: ${message}`) : new RequestError('unknown_field', param, message)

export function resolveField(path: string, use: Use, reading: ParamContext): FieldPath {
  const own = !reading.within && reading.list.fields.get(path)
  if (own && allows[use](own)) return { via: [], field: own }
  const { via, found } = lookUp(path, use, reading)
  if (found) return found

  const name = pathName(reading.within ?? [], path)
  const fieldsAt = (at: readonly Relation[]) =>
    [...listAt(at, reading).fields.values()]
      .filter((field) => reading.trusted || (!field.hidden && allows[use](field)))
      .map((field) => pathName(at, field.name))
  const nearby = onward(via, use, reading).filter((relation) => !(reading.trusted && relation.lazy))
  const allowed = [...fieldsAt(via), ...nearby.flatMap((relation) => fieldsAt([...via, relation]))]
  const throughMany =
    use === 'sort' && follow(stepsOf(path).slice(0, -1), 'filter', reading).some((relation) => relation.many)
  const reason = throughMany ? ', which has many values for each row' : ''
  throw unknown(reading, `Cannot ${verbs[use]} ${show(name)}${reason}. ${choices(name, allowed)}`)
}

/** The relations along a dotted path, after those already entered. */
export function resolveRelation(path: string, use: 'filter' | 'select', reading: ParamContext): Relation[] {
  const steps = stepsOf(path)
  const entered = reading.within?.length ?? 0
  const via = follow(steps, use, reading, use === 'select')
  if (via.length - entered === steps.length && steps.length < LONGEST_PATH) return via.slice(entered)
  const name = pathName(reading.within ?? [], path)
  const allowed = onward(via, use, reading).map((relation) => pathName(via, relation.name))
  const verb = use === 'select' ? 'include' : 'filter on the relation'
  throw unknown(
    reading,
    `Cannot ${verb} ${show(name)}. ${choices(name, allowed.length > 0 || via.length === 0 ? allowed : [pathName(via)])}`,
  )
}

/** Whether a path leads into a list that is given by a function, and so may not exist yet. */
export function isDeferred(path: string, list: ListSettings): boolean {
  const [step = '', ...rest] = stepsOf(path)
  const relation = list.relations.get(step)
  return relation !== undefined && (relation.lazy || isDeferred(rest.join('.'), relation.list()))
}

/** Checks a field that an option names, as far as it can be known at start-up. */
export function checkPath(option: string, path: string, use: Use, list: ListSettings): void {
  if (!isDeferred(path, list)) resolveField(path, use, { list, param: option, trusted: true })
}
