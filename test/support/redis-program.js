import { spawnSync } from 'node:child_process'

/** Whether a test can start a Redis server of its own. */
export const hasRedisServer = spawnSync('redis-server', ['--version']).status === 0
