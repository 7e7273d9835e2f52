import { hash } from 'node:crypto'

/** A digest of plain data that tells types apart; `undefined` if it holds an object whose content cannot be seen. */
export function digestOf(data: unknown): string | undefined {
  let visible = true
  const text = JSON.stringify(data, function (this: Record<string, unknown>, name, value: unknown) {
    const own = this[name]
    if (Array.isArray(own)) return own
    if (own instanceof Date) return `date ${own.getTime()}`
    if (own instanceof Uint8Array) return `bytes ${Buffer.from(own).toString('hex')}`
    if (typeof own !== 'object' && typeof own !== 'function') return `${typeof own} ${String(own)}`
    visible &&= own === null || own !== value || [Object.prototype, null].includes(Object.getPrototypeOf(own))
    return visible ? value : null
  })
  return visible ? hash('sha256', text) : undefined
}
