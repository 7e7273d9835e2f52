// A cursor's outer form, as base64url of: a format byte, then either the content and its CRC-32, or the content sealed.
//
//   0x01  the content, then the CRC-32 of all before it
//   0x81  a 12-byte nonce, the content padded to 32 bytes and sealed with AES-256-GCM under an HKDF-SHA-256 key, the tag
//
// The content is four bytes of SHA-256 over the filters, four over the order, and JSON with an entry for each sort key.
import { createCipheriv, createDecipheriv, createSecretKey, hkdfSync, type KeyObject, randomBytes } from 'node:crypto'
import { crc32 } from 'node:zlib'

const PLAIN_V1 = 0x01
const SEALED_V1 = 0x81
const CIPHER = 'aes-256-gcm'
const [CHECKSUM, NONCE, TAG] = [4, 12, 16]
// Sealed content is padded with spaces, so that its length tells little of a withheld value.
const BLOCK = 32

export const deriveKey = (secret: string | Uint8Array): KeyObject =>
  createSecretKey(new Uint8Array(hkdfSync('sha256', secret, '', 'pagewright cursor 1', 32)))

export function pack(content: Buffer, [key]: readonly KeyObject[]): string {
  const head = Buffer.of(key ? SEALED_V1 : PLAIN_V1)
  if (!key) {
    const bytes = Buffer.concat([head, content, Buffer.alloc(CHECKSUM)])
    bytes.writeUInt32LE(crc32(bytes.subarray(0, -CHECKSUM)), bytes.length - CHECKSUM)
    return bytes.toString('base64url')
  }
  const nonce = randomBytes(NONCE)
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(head)
  const padded = Buffer.concat([content, Buffer.alloc(-content.length & (BLOCK - 1), ' ')])
  return Buffer.concat([head, nonce, cipher.update(padded), cipher.final(), cipher.getAuthTag()]).toString('base64url')
}

/** The content, or `undefined` if the text is not exactly what `pack` wrote under one of these keys. */
export function unpack(text: string, keys: readonly KeyObject[]): Buffer | undefined {
  const bytes = Buffer.from(text, 'base64url')
  // Node's decoder skips what it cannot read.
  if (bytes.toString('base64url') !== text) return undefined
  if (keys.length === 0) {
    const intact =
      bytes[0] === PLAIN_V1 &&
      bytes.length > CHECKSUM &&
      crc32(bytes.subarray(0, -CHECKSUM)) === bytes.readUInt32LE(bytes.length - CHECKSUM)
    return intact ? bytes.subarray(1, -CHECKSUM) : undefined
  }
  if (bytes[0] !== SEALED_V1 || bytes.length <= 1 + NONCE + TAG) return undefined
  for (const key of keys) {
    const content = open(bytes, key)
    if (content) return content
  }
  return undefined
}

function open(bytes: Buffer, key: KeyObject): Buffer | undefined {
  const decipher = createDecipheriv(CIPHER, key, bytes.subarray(1, 1 + NONCE))
  decipher.setAAD(bytes.subarray(0, 1)).setAuthTag(bytes.subarray(-TAG))
  try {
    return Buffer.concat([decipher.update(bytes.subarray(1 + NONCE, -TAG)), decipher.final()])
  } catch {
    return undefined
  }
}
