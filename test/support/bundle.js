import { resolve } from 'node:path'
import { build } from 'vite'

const MAIN = `
  import { createElement } from 'react'
  import { createRoot } from 'react-dom/client'
  import Sample from './sample.jsx'
  createRoot(document.querySelector('main')).render(createElement(Sample))`

/** A script that renders, in `<main>`, the React component that some JSX exports. */
export async function bundleComponent(jsx) {
  const [main, sample] = [resolve('main.js'), resolve('sample.jsx')]
  const files = { [main]: MAIN, [sample]: jsx }
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    oxc: { jsx: { runtime: 'automatic', development: false } },
    resolve: { alias: { 'pagewright/client': resolve('src/client/index.ts') } },
    plugins: [
      {
        name: 'sample',
        resolveId: (id) => [main, sample].find((file) => file === resolve(id)),
        load: (id) => files[id],
      },
    ],
    build: { write: false, minify: false, modulePreload: false, rolldownOptions: { input: main } },
  })
  return output[0].code
}
