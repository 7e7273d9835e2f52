#!/usr/bin/env bash
# Runs a command beside MySQL 8.4, MySQL 9 and PostgreSQL 18, which micromamba takes from conda-forge:
#
#   scripts/with-servers.sh npm test
#
# The command gets MYSQL8_URL, MYSQL9_URL and PG18_URL, and the path of Node 24 in NODE24. The servers listen on free
# ports of 127.0.0.1, and are stopped and deleted when it ends. They trade durability for speed. Root is not needed.
set -euo pipefail

fail() {
  echo "$1" >&2
  exit 1
}
[ $# -gt 0 ] || fail "Usage: $0 COMMAND [ARGUMENT...]"
command -v micromamba >/dev/null || fail 'Install micromamba, and put it on PATH.'

folder=$(mktemp -d)
stops=()
clean_up() {
  for stop in "${stops[@]}"; do kill $stop 2>/dev/null || true; done
  wait 2>/dev/null
  rm -rf "$folder"
}
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP

# install NAME PACKAGE
install() {
  micromamba create --yes --quiet --prefix "$folder/$1" --override-channels --channel conda-forge "$2"
}
install mysql8 'mysql-server=8.4'
install mysql9 'mysql-server=9'
install pg18 'postgresql=18'
install node24 'nodejs=24'

data=$folder/data
password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' ')
mkdir -m 700 "$data"
echo "$password" >"$data/password"

# The servers refuse to run as root.
unprivileged=(env --chdir "$data")
if [ "$(id -u)" = 0 ]; then
  chmod 755 "$folder"
  chown -R nobody "$data"
  unprivileged+=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
fi

# initialize NAME COMMAND...
initialize() {
  "${unprivileged[@]}" "${@:2}" >"$folder/$1.log" 2>&1 || fail "$(cat "$folder/$1.log")"
}

free_port() {
  node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close() })"
}

# start NAME SIGNAL READY COMMAND...: starts a server that SIGNAL stops, and waits until its log matches READY.
start() {
  "${unprivileged[@]}" "${@:4}" >>"$folder/$1.log" 2>&1 &
  stops+=("-$2 $!")
  for _ in $(seq 600); do
    grep -q "$3" "$folder/$1.log" && return
    kill -0 $! 2>/dev/null || break
    sleep 0.2
  done
  fail "$1 did not start: $(cat "$folder/$1.log")"
}

# start_mysql NAME VARIABLE. Its account has no password, as mysql2 sends none without TLS, so it may touch no files.
start_mysql() {
  local port mysqld=("$folder/$1/bin/mysqld" --no-defaults --datadir="$data/$1" --innodb-doublewrite=OFF)
  initialize "$1" "${mysqld[@]}" --initialize-insecure
  port=$(free_port)
  start "$1" TERM 'ready for connections' "${mysqld[@]}" --bind-address=127.0.0.1 --port="$port" \
    --socket="$data/$1.sock" --mysqlx=OFF --secure-file-priv=NULL --skip-log-bin --innodb-flush-log-at-trx-commit=0
  export "$2=mysql://root@127.0.0.1:$port/mysql"
}
start_mysql mysql8 MYSQL8_URL
start_mysql mysql9 MYSQL9_URL

initialize pg18 "$folder/pg18/bin/initdb" --pgdata="$data/pg18" --username=pagewright --pwfile="$data/password" \
  --auth=scram-sha-256 --encoding=UTF8 --locale=C.UTF-8 --no-sync
port=$(free_port)
start pg18 INT 'ready to accept connections' "$folder/pg18/bin/postgres" -D "$data/pg18" -h 127.0.0.1 -p "$port" -k '' -F
export PG18_URL="postgres://pagewright:$password@127.0.0.1:$port/postgres"

export NODE24=$folder/node24/bin/node
"$@"
