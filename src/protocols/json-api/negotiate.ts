// Content negotiation, as https://jsonapi.org/format/#content-negotiation-servers asks of a server with no extensions.
import { RequestError } from '../../core/errors.js'
import type { MediaHeaders } from '../../core/protocol.js'
import { show } from '../../util/wording.js'

export const JSON_API_TYPE = 'application/vnd.api+json'

// A comma or a semicolon between quotes is not a separator.
const MEDIA_TYPES = /(?:"(?:\\.|[^"\\])*"?|[^,"])+/g
const PARTS = /(?:"(?:\\.|[^"\\])*"?|[^;"])+/g

/** For each JSON:API media type in a header, its parameters, such as `ext="…"`. */
function instancesIn(header = ''): string[][] {
  return (header.match(MEDIA_TYPES) ?? []).flatMap((mediaType) => {
    const [type, ...parameters] = (mediaType.match(PARTS) ?? []).map((part) => part.trim()).filter(Boolean)
    return type?.toLowerCase() === JSON_API_TYPE ? [parameters] : []
  })
}

/** An unknown profile is ignored, and an empty `ext` asks for no extension. */
const isSupported = (parameter: string) => /^(profile=|ext=(" *")?$)/i.test(parameter)

/** In `Accept`, `q` is a weight and no parameter of the media type. A weight of 0 rules the type out. */
const isAcceptable = (parameter: string) => isSupported(parameter) || /^q=(1|0\.\d*[1-9])/i.test(parameter)

export function negotiate({ accept, contentType }: MediaHeaders): void {
  const advice = `This server supports ${JSON_API_TYPE} with no extension, and with no parameter but "profile".`
  if (instancesIn(contentType).some((parameters) => !parameters.every(isSupported)))
    throw new RequestError('unsupported_media_type', 'Content-Type', `Content-Type is ${show(contentType)}. ${advice}`)
  const accepted = instancesIn(accept)
  if (accepted.length > 0 && !accepted.some((parameters) => parameters.every(isAcceptable)))
    throw new RequestError('not_acceptable', 'Accept', `Accept is ${show(accept)}. ${advice}`)
}
