// Each part is a target, a quoted string, a separator or a run of anything else, so the scan is linear.
const PART = /<[^>]*>?|"(?:[^"\\]|\\[\s\S]?)*"?|[;,]|[^<";,]+/g

/** The first target of each relation in a `Link` header (RFC 8288). Targets and quoted values may hold commas. */
export function parseLinks(header: string | null): Map<string, string> {
  const links = new Map<string, string>()
  let target: string | undefined
  let params: string[] = []

  function endLink() {
    const named = (name: string) => params.find((param) => param.split('=', 1)[0]?.trim().toLowerCase() === name)
    const rel = named('rel')
    // A link with an anchor is about some other resource.
    const relations =
      rel && !named('anchor')
        ? rel
            .slice(rel.indexOf('=') + 1)
            .toLowerCase()
            .split(/["'\s]+/)
        : []
    for (const relation of relations)
      if (relation && target !== undefined && !links.has(relation)) links.set(relation, target)
    target = undefined
    params = []
  }

  for (const [part] of (header ?? '').matchAll(PART)) {
    if (part === ',') endLink()
    else if (part === ';') params.push('')
    else if (params.length > 0) params[params.length - 1] += part
    else if (part[0] === '<' && part.endsWith('>')) target = part.slice(1, -1).trim()
  }
  endLink()
  return links
}
