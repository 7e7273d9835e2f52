import { ConfigError } from '../core/errors.js'
import { type Field, type FieldAggregate, type FieldOptions, type FieldType, NUMBERS, ORDERED } from '../core/field.js'
import type { Relation } from '../core/relation.js'
import { storedZoneOf } from '../fields/zones.js'
import { choices } from '../util/wording.js'

const WHOLE: readonly FieldType[] = ['integer', 'bigint']

/** The types that hold an aggregate of a field without loss. There are none if the field has no such aggregate. */
function typesFor(kind: FieldAggregate['kind'], of: FieldType | undefined): readonly FieldType[] {
  if (kind === 'count') return of === 'json' || of === 'array' ? [] : WHOLE
  if (kind === 'min' || kind === 'max') return ORDERED.filter((type) => type === of)
  if (!of || !NUMBERS.includes(of)) return []
  if (kind === 'avg' || of === 'number') return ['number']
  return of === 'decimal' ? ['decimal', 'number'] : NUMBERS
}

/** Checks a field's `aggregate`. `self` gives the finished field. A list that a function gives is checked at its first use. */
export function resolveAggregate(
  name: string,
  [path, kind]: NonNullable<FieldOptions['aggregate']>,
  relations: ReadonlyMap<string, Relation>,
  self: () => Field,
): FieldAggregate {
  const mistake = (problem: string) => new ConfigError(`fields.${name}.aggregate: ${problem}`)
  const [step = '', ...rest] = path.split('.')
  const relation = relations.get(step)
  if (!relation?.many) {
    const many = [...relations.values()].filter((one) => one.many).map((one) => one.name)
    throw mistake(`"${step}" is no \`many\` relation of this list. ${choices(step, many)}`)
  }
  if (rest.length === 0 && kind !== 'count') throw mistake(`'${kind}' needs a field, such as '${step}.price'.`)

  let checked: { of?: Field } | undefined
  function check(): { of?: Field } {
    const { fields } = (relation as Relation).list()
    const [own, of] = [self(), fields.get(rest.join('.'))]
    const plain = [...fields.values()].filter((field) => !field.aggregate).map((field) => field.name)
    if (rest.length > 0 && (!of || of.aggregate))
      throw mistake(`"${rest.join('.')}" is no plain field of the relation's list. ${choices(rest.join('.'), plain)}`)
    const types = typesFor(kind, of?.type)
    if (types.length === 0) throw mistake(`a '${of?.type}' field has no '${kind}'.`)
    if (!types.includes(own.type))
      throw mistake(
        `the '${kind}' of "${path}" is no '${own.type}'. Declare it ${types.map((type) => `'${type}'`).join(' or ')}.`,
      )
    const isTime = of && kind !== 'count' && (of.type === 'date' || of.type === 'datetime')
    if (isTime && (own.storedAs !== of.storedAs || storedZoneOf(own) !== storedZoneOf(of)))
      throw mistake(`"${path}" has another \`storedAs\` or stored time zone. Declare the same here.`)
    return { of }
  }
  return {
    relation,
    kind,
    of() {
      checked ??= check()
      return checked.of
    },
  }
}
