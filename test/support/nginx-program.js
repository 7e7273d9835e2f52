import { spawnSync } from 'node:child_process'

/** Whether a test can start an nginx of its own. */
export const hasNginx = spawnSync('nginx', ['-v']).status === 0
