import { existsSync, readFileSync } from 'node:fs'

const inProject = (path) => new URL(`../../${path}`, import.meta.url)

/** The names of the packages that `npm ci` leaves out, and `npm run extras` installs. */
export const EXTRAS = Object.keys(JSON.parse(readFileSync(inProject('extras/package.json'), 'utf8')).dependencies)

export const extrasAreInstalled = EXTRAS.every((name) => existsSync(inProject(`node_modules/${name}`)))

/** Whether tests may load the extras. `npm test` never does, so that it is the same run on every checkout. */
export const hasExtras = extrasAreInstalled && !process.env.QUICK_TESTS

/** Why a test that loads an extra is skipped, or `undefined` if it runs: `testIf(hasExtras, lacksExtras)`. */
export const lacksExtras = hasExtras ? undefined : 'run by `npm run test:all`'

/** The default export of an extra, or `undefined` if tests may not load the extras. */
export const importExtra = async (name) => (hasExtras ? (await import(name)).default : undefined)
