#!/usr/bin/env node
import { main } from './main.js'

const { output, errors, exitCode } = await main(process.argv.slice(2))
// A checked module may hold a pool or a server open, so the process is ended once its text is written.
process.stderr.write(errors, () => process.stdout.write(output, () => process.exit(exitCode)))
