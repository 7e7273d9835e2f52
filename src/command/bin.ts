#!/usr/bin/env node
import { main } from './main.js'

// A checked module may hold a pool or a server open, so the process is ended once its text is written.
main(process.argv.slice(2)).then(({ output, errors, exitCode }) =>
  process.stderr.write(errors, () => process.stdout.write(output, () => process.exit(exitCode))),
)
