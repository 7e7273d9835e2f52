import { promisify } from 'node:util'
import zlib from 'node:zlib'
import type { Limits } from '../core/options.js'
import { choices, show } from '../util/wording.js'
import { invalidBody } from './body.js'
import { tooLarge } from './receive.js'

const INFLATERS = new Map<string, (bytes: Uint8Array, options: { maxOutputLength?: number }) => Promise<Buffer>>([
  ['gzip', promisify(zlib.gunzip)],
  ['deflate', promisify(zlib.inflate)],
  ['br', promisify(zlib.brotliDecompress)],
])

/** Undoes a body's `Content-Encoding`. The limit on its size holds for the result too. */
export async function inflate(
  bytes: Buffer,
  contentEncoding: string | null | undefined,
  limits: Limits,
): Promise<Buffer> {
  const encoding = contentEncoding?.trim().toLowerCase() || 'identity'
  if (encoding === 'identity' || bytes.length === 0) return bytes
  const inflater = INFLATERS.get(encoding)
  if (!inflater) {
    throw invalidBody(`The body is compressed as ${show(encoding)}. ${choices(encoding, [...INFLATERS.keys()])}`)
  }
  try {
    return await inflater(bytes, Number.isFinite(limits.body) ? { maxOutputLength: limits.body } : {})
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limits)
    throw invalidBody(`The body is not valid ${encoding}, which its Content-Encoding says it is.`)
  }
}
