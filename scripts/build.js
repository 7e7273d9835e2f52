// Builds the package, so that an app gets one copy of it even if it mixes `import` and `require`:
//
//   dist/              ES modules, for browsers and for bundlers, which take the `module` condition
//   dist/cjs/          CommonJS and the types, for Node and Jest
//   dist/cjs/**/*.mjs  what `import` gives in Node: each re-exports the CommonJS entry beside it
//
// The client is the exception. `import` always gives its ES modules, so that they load in a browser as they are.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join, resolve } from 'node:path'

const require = createRequire(import.meta.url)
const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'))

const SOURCE_COPY = '.scratch/commonjs'

const remove = (folder) => rmSync(folder, { recursive: true, force: true })
const markAsCommonJs = (folder) =>
  writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs", "sideEffects": false }\n')

function compile(...args) {
  const manifest = require.resolve('typescript/package.json')
  const tsc = join(dirname(manifest), require(manifest).bin.tsc)
  if (spawnSync(process.execPath, [tsc, ...args], { stdio: 'inherit' }).status !== 0) process.exit(1)
}

/** `--module commonjs` would need no copy, but it turns `import()` into `require()`, and the command needs the former. */
function compileCommonJs() {
  remove(SOURCE_COPY)
  cpSync('src', SOURCE_COPY, { recursive: true })
  markAsCommonJs(SOURCE_COPY)
  compile('--project', 'tsconfig.commonjs.json')
  markAsCommonJs('dist/cjs')
  remove(SOURCE_COPY)
}

function writeReExports(entry) {
  const file = entry.require.default
  const { default: main, ...named } = require(resolve(file))
  const names = Object.keys(named)
  const from = `from './${basename(file)}'\n`
  // To Node, the default export of CommonJS is the whole module, so ours is taken by its other name.
  const asDefault = main ? `export { ${names.find((name) => named[name] === main)} as default } ${from}` : ''
  writeFileSync(entry.import.types, `export * ${from}${asDefault}`)
  if (entry.import.default !== entry.module)
    writeFileSync(entry.import.default, `export { ${names.join(', ')} } ${from}${asDefault}`)
}

/** The command checks an app's lists, so it runs the copy that made them. */
function writeCommand(file) {
  remove(dirname(file))
  mkdirSync(dirname(file))
  writeFileSync(file, "#!/usr/bin/env node\nimport '../cjs/command/bin.js'\n", { mode: 0o755 })
}

remove('dist')
// The second compilation checks the types.
compile('--noCheck', '--declaration', 'false')
compileCommonJs()
for (const entry of Object.values(exports)) if (entry.require) writeReExports(entry)
writeCommand(bin.pagewright)
