// The packages of extras/package.json: other versions, drivers, frameworks, grids and packaging tools.
//
//   node scripts/extras.js install   installs them in extras/node_modules, and links each into node_modules
//   node scripts/extras.js check     fails, and says what to run, if they are not installed
//
// The links let tests, examples and Knex itself load them by name. `npm ci` and `npm install` remove the links.
import { execSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, relative } from 'node:path'
import { EXTRAS, extrasAreInstalled } from '../test/support/extras.js'

const STAMP = 'extras/node_modules/.installed'

const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'))

function fail(message) {
  console.error(message)
  process.exit(1)
}

/** A second copy of `pg`, say, would make pools that are no instances of the first copy's `Pool`. */
function removeSecondCopies() {
  for (const name of Object.keys(manifestOf('.').devDependencies)) {
    const [first, second] = [`node_modules/${name}`, `extras/node_modules/${name}`]
    if (existsSync(second) && manifestOf(second).version === manifestOf(first).version)
      rmSync(second, { recursive: true })
  }
}

/** Does no work if Node and both lock files are what they were the last time. */
function download() {
  const inputs = [process.versions.modules, readFileSync('package-lock.json'), readFileSync('extras/package-lock.json')]
  const digest = createHash('sha256').update(inputs.join()).digest('hex')
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === digest) return
  execSync('npm ci', { cwd: 'extras', stdio: 'inherit' })
  removeSecondCopies()
  writeFileSync(STAMP, digest)
}

function install() {
  if (!existsSync('node_modules')) fail('Run `npm ci` first.')
  const taken = EXTRAS.filter((name) => lstatSync(`node_modules/${name}`, { throwIfNoEntry: false })?.isDirectory())
  if (taken.length > 0)
    fail(`node_modules has its own ${taken[0]}. Run \`npm ci\`, and if it stays, move it to the top package.json.`)
  download()
  for (const name of EXTRAS) {
    const link = `node_modules/${name}`
    mkdirSync(dirname(link), { recursive: true })
    rmSync(link, { force: true })
    symlinkSync(relative(dirname(link), `extras/${link}`), link, 'junction')
  }
}

const [command] = process.argv.slice(2)
if (command === 'install') install()
else if (command !== 'check') fail('Usage: node scripts/extras.js install|check')
else if (!extrasAreInstalled) fail('This needs the packages of extras/package.json. Run `npm run extras` first.')
