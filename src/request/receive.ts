import { finished, type Readable } from 'node:stream'
import { RequestError } from '../core/errors.js'
import type { Limits } from '../core/options.js'
import { invalidBody } from './body.js'

export function checkLength(bytes: number, limits: Limits): void {
  if (bytes > limits.body) throw tooLarge(limits)
}

export const tooLarge = (limits: Limits): RequestError =>
  new RequestError('limit_exceeded', 'body', `The body is larger than the ${limits.body} bytes allowed.`)

/** Collects a body within its limits of size and time. The stream is left open, so that a refusal can be sent. */
export function receive(stream: Readable, limits: Limits): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let bytes = 0

    function stop(error?: Error) {
      clearTimeout(timer)
      stream.off('data', collect)
      if (error) reject(error)
      else resolve(Buffer.concat(chunks))
    }

    function collect(chunk: Buffer | string) {
      const buffer = typeof chunk === 'string' ? Buffer.from(chunk) : chunk
      chunks.push(buffer)
      bytes += buffer.length
      if (bytes > limits.body) stop(tooLarge(limits))
    }

    const timer = setTimeout(
      () => stop(invalidBody(`The body did not arrive within ${limits.bodyTime} ms.`)),
      limits.bodyTime,
    )
    finished(stream, { writable: false }, (error) =>
      stop(error ? invalidBody('The body was cut off, or is not compressed as its Content-Encoding says.') : undefined),
    )
    stream.on('data', collect).resume()
  })
}
