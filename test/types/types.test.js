import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'

test('the built types accept and refuse what the files in this folder say', () => {
  const { stdout, status } = spawnSync('npx', ['tsc', '-p', 'test/types'], { encoding: 'utf8' })
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 })
})
