/** A Content-Disposition (RFC 6266) under which any text is a file's name, and never a path or another header. */
export function attachment(filename: string): string {
  // Characters that reverse the direction of text could disguise the file's extension.
  const name = filename
    .toWellFormed()
    .replace(/[\p{Cc}\p{Bidi_Control}/\\]/gu, '_')
    .slice(-200)
    .toWellFormed()
  const plain = name.replace(/[^ -~]|["%;]/gu, '_')
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  )
  return `attachment; filename="${plain}"${plain === name ? '' : `; filename*=UTF-8''${encoded}`}`
}
