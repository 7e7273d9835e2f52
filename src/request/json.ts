/** Why text is not JSON, in words for the person who typed it. */
export function jsonAdvice(text: string, error: unknown): string {
  const start = text.slice(0, 200)
  if (/[“”„‘’]/.test(text)) return 'It has curly quotes; JSON needs straight double quotes (").'
  if (/^\s*%(25)*[57]B/i.test(start)) return 'It was URL-encoded twice; encode it once.'
  if (/(^|[[{,])\s*'/.test(start)) return `It has single quotes; JSON needs double quotes (").`
  const position = /position (\d+)/.exec(String(error))?.[1]
  if (/end of JSON/.test(String(error)) || Number(position) >= text.length) {
    return 'It ends too soon; close each bracket and quote, and in a URL encode & and # as %26 and %23.'
  }
  return position
    ? `The fault is at character ${Number(position) + 1}.`
    : 'Check its brackets, commas and double quotes.'
}

/** Whether a value would take more than `limit` bytes as JSON. It stops counting there, and never recurses. */
export function exceedsBytes(value: unknown, limit: number): boolean {
  if (typeof value === 'string') return Buffer.byteLength(value) > limit
  const pending = [value]
  let bytes = 0
  while (pending.length > 0 && bytes <= limit) {
    const next = pending.pop()
    if (typeof next !== 'object' || next === null) bytes += Buffer.byteLength(String(next))
    else for (const child of Object.values(next)) bytes += Math.sign(pending.push(child))
  }
  return bytes > limit
}
