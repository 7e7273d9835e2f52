// Makes a download that is cut off look cut off to its client.
//
// Every framework destroys a response whose stream fails. Only HTTP/1.1 shows that by itself, as the last chunk never
// comes. On HTTP/1.0 a closed connection is how a whole body ends, and on HTTP/2 a stream that is destroyed with no
// error is reset with NO_ERROR. Clients take both for success.
//
// So a failure is sent as a stream reset with an error on HTTP/2, and as a TCP reset on HTTP/1.0, which nginx 1.22
// speaks by default. Over TLS or a Unix socket, HTTP/1.0 gets chunks with no last one.
import type { IncomingMessage } from 'node:http'
import type { Http2ServerRequest, ServerHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import { setTimeout as nextTimer } from 'node:timers/promises'
import { nodeMessageBehind } from '../request/incoming.js'

/**
 * Prepares the connection of `request`, if Node serves it, and gives the headers that the download then needs.
 * It acts only if the response is destroyed, so the app may still catch a failure and answer otherwise.
 */
export function exposeTruncation(request: unknown): Record<string, string> {
  const message: IncomingMessage | Http2ServerRequest | undefined = nodeMessageBehind(request)
  if (message?.httpVersionMajor === 2 && 'stream' in message) resetWithError(message.stream as ServerHttp2Stream)
  if (message?.httpVersion !== '1.0') return {}
  const { socket } = message
  // TLS and Unix sockets have no reset. What speaks HTTP/1.0 over them is a proxy, and nginx reads chunks even so.
  if ('encrypted' in socket || !socket.remoteFamily) return { 'transfer-encoding': 'chunked' }
  resetInPlaceOfClose(socket)
  return {}
}

/**
 * Rejects with `error` after two turns of the timers. `@hono/node-server` reads ahead for one turn, in case a body is
 * short. Versions 1 to 2.1.0 take a failure in that time for the end, and send what they have as a whole file.
 */
export async function failLater(error: unknown): Promise<never> {
  await nextTimer()
  await nextTimer()
  throw error
}

/** An HTTP/2 stream that is destroyed before its end sends INTERNAL_ERROR. */
function resetWithError(stream: ServerHttp2Stream): void {
  const { destroy } = Object.getPrototypeOf(stream) as ServerHttp2Stream
  stream.destroy = (error) => {
    const isCutOff = !stream.closed && !stream.writableEnded
    return destroy.call(stream, error ?? (isCutOff ? new Error('The download was cut off.') : undefined))
  }
}

/** A TCP socket that is destroyed before its end sends RST in place of FIN. */
function resetInPlaceOfClose(socket: Socket): void {
  const { destroy } = Object.getPrototypeOf(socket) as Socket
  socket.destroy = (error) => {
    // `resetAndDestroy` calls `destroy` in its turn.
    socket.destroy = destroy
    return socket.destroyed || socket.writableEnded ? socket.destroy(error) : socket.resetAndDestroy()
  }
}
