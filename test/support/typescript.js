import { transformWithOxc } from 'vite'

export const stripTypeScript = async (code) => (await transformWithOxc(code, 'sample.ts')).code
