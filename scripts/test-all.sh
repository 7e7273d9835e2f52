#!/usr/bin/env bash
# `npm run test:all`: installs the extras, starts every server that it can, and runs every test and package check.
# With arguments, as in `npm run test:all -- test/cache`, it gives them to Vitest and leaves out the package checks.
# With NO_SKIPS set, it fails if something cannot run.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ "${1:-}" != --beside-servers ]; then
  npm run extras
  npm run build
  exec scripts/with-servers.sh scripts/test-all.sh --beside-servers "$@"
fi
shift

problems=()
skipped=()

# step TITLE COMMAND...: a failure does not stop the steps after it.
step() {
  "${@:2}" || problems+=("Failed: $1.")
}

if [ $# = 0 ]; then
  step 'the API snapshot' npm run api
  if [ -n "${PG_URL:-}" ] && [ -n "${MYSQL_URL:-}" ]; then
    step 'the package checks' npm run check:package
  else
    skipped+=('Skipped the package checks, which need PostgreSQL and MariaDB.')
  fi
fi

vitest=(node_modules/vitest/vitest.mjs run)
step 'the tests' node "${vitest[@]}" "$@"
if [ -n "${NODE24:-}" ]; then
  step 'the tests on Node 24' env OTHER_NODE=1 "$NODE24" "${vitest[@]}" --project other-node ${1+--passWithNoTests} "$@"
else
  skipped+=('Skipped the tests on Node 24 (put micromamba on PATH, or set NODE24).')
fi

for line in ${skipped[@]+"${skipped[@]}"} ${problems[@]+"${problems[@]}"}; do echo "$line" >&2; done
[ ${#problems[@]} = 0 ] && { [ ${#skipped[@]} = 0 ] || [ -z "${NO_SKIPS:-}" ]; }
