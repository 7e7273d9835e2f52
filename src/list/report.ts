import type { PageReport } from '../core/options.js'
import type { Run } from '../core/source.js'

/** Starts one request's run. `finish` tells the list's `onPage` what it cost. */
export function startRun(base: Omit<Run, 'statements'>): { run: Run; finish(facts: Facts): void } {
  const { onPage } = base.list
  if (!onPage) return { run: base, finish() {} }
  const started = performance.now()
  const statements: PageReport['statements'] = []
  return {
    run: { ...base, statements },
    async finish(facts) {
      const timings = { total: performance.now() - started, database: statements.reduce((sum, { ms }) => sum + ms, 0) }
      try {
        await onPage({ strategy: 'offset', timings, statements, ...facts }, base.context)
      } catch (error) {
        process.emitWarning(`onPage failed: ${error}`, 'PagewrightWarning')
      }
    },
  }
}

type Facts = Pick<PageReport, 'iterations' | 'examined'>
