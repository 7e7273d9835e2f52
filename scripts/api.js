// Compares the built package's public types with api/pagewright.api.md. With --write, it updates that file.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor'

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
const lines = Object.entries(exports)
  .filter(([, target]) => target.require)
  .map(([entry, target]) => [entry.slice(2) || 'main', `../${target.require.default}`])
  .map(([name, path]) => `import * as ${name}Entry from '${path}'\nexport { ${name}Entry }`)
mkdirSync('.scratch', { recursive: true })
writeFileSync('.scratch/entries.d.ts', lines.join('\n'))

const quiet = { default: { logLevel: 'none' } }
const config = ExtractorConfig.prepare({
  packageJsonFullPath: resolve('package.json'),
  configObject: {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: resolve('.scratch/entries.d.ts'),
    compiler: {
      overrideTsconfig: {
        compilerOptions: { module: 'nodenext', strict: true, skipLibCheck: true, types: ['node'] },
        files: ['.scratch/entries.d.ts'],
      },
    },
    apiReport: {
      enabled: true,
      reportFileName: 'pagewright',
      reportFolder: resolve('api'),
      reportTempFolder: resolve('.scratch'),
      includeForgottenExports: true,
    },
    messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    newlineKind: 'lf',
  },
})

const writes = process.argv.includes('--write')
const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild: writes })
if (apiReportChanged && !writes)
  console.error('The public API has changed. If that is meant, run `npm run api -- --write` and commit the result.')
process.exitCode = errorCount > 0 || (apiReportChanged && !writes) ? 1 : 0
