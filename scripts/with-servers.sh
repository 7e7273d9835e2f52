#!/usr/bin/env bash
# Runs a command beside throwaway servers:
#
#   scripts/with-servers.sh npx vitest run test/paginate.test.js
#
#   PG_URL, MYSQL_URL, REDIS_URL, PGBOUNCER_URL   PostgreSQL, MariaDB, Redis and PgBouncer, where they are installed
#   MYSQL8_URL, MYSQL9_URL, PG18_URL, NODE24      MySQL 8.4 and 9, PostgreSQL 18 and the path of Node 24, which
#                                                 micromamba takes from conda-forge if it is on PATH
#
# A variable that is already set is left alone. The servers listen on free ports of 127.0.0.1, and are stopped and
# deleted when the command ends. They trade durability for speed. Root is not needed.
set -euo pipefail

fail() {
  echo "$1" >&2
  exit 1
}
[ $# -gt 0 ] || fail "Usage: $0 COMMAND [ARGUMENT...]"

folder=$(mktemp -d)
stops=
clean_up() {
  for stop in $stops; do kill "-${stop%:*}" "${stop#*:}" 2>/dev/null || true; done
  wait 2>/dev/null
  rm -rf "$folder"
}
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP

data=$folder/data
password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
mkdir -m 700 "$data"
echo "$password" >"$data/password"

# The servers refuse to run as root.
unprivileged=(env)
if [ "$(id -u)" = 0 ]; then
  chmod 755 "$folder"
  chown -R nobody "$data"
  unprivileged=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
fi

# Debian keeps the servers off an ordinary user's PATH.
debian_postgres=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
export PATH="$PATH:/usr/sbin:$debian_postgres"

# run_server NAME COMMAND...: replaces the shell, so call it in a subshell.
run_server() {
  cd "$data"
  exec "${unprivileged[@]}" "${@:2}" >>"$folder/$1.log" 2>&1
}

# initialize NAME COMMAND...
initialize() {
  (run_server "$@") || fail "$(cat "$folder/$1.log")"
  : >"$folder/$1.log"
}

# start NAME SIGNAL READY COMMAND...: starts a server that SIGNAL stops, and waits until its log matches READY.
start() {
  run_server "$1" "${@:4}" &
  stops="$2:$! $stops"
  for _ in $(seq 600); do
    grep -qs "$3" "$folder/$1.log" && return
    kill -0 $! 2>/dev/null || break
    sleep 0.2
  done
  fail "$1 did not start: $(cat "$folder/$1.log")"
}

free_port() {
  node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close() })"
}

# start_postgres NAME VARIABLE PROGRAMS [SQL]: SQL runs as the superuser `admin`. Without it, tests are the superuser.
start_postgres() {
  local port user=pagewright
  [ $# -lt 4 ] || user=admin
  initialize "$1" "$3/initdb" --pgdata="$data/$1" --username=$user --pwfile="$data/password" \
    --auth=scram-sha-256 --encoding=UTF8 --locale=C.UTF-8 --no-sync
  [ $# -lt 4 ] || initialize "$1" "$3/postgres" --single -D "$data/$1" -F postgres <<<"$4"
  port=$(free_port)
  start "$1" INT 'ready to accept connections' "$3/postgres" -D "$data/$1" -h 127.0.0.1 -p "$port" -k '' -F
  export "$2=postgres://pagewright:$password@127.0.0.1:$port/postgres"
  postgres_port=$port
}

start_pgbouncer() {
  local port
  port=$(free_port)
  echo "\"pagewright\" \"$password\"" >"$data/pgbouncer.users"
  cat >"$data/pgbouncer.ini" <<INI
[databases]
* = host=127.0.0.1 port=$postgres_port

[pgbouncer]
pool_mode = transaction
listen_addr = 127.0.0.1
listen_port = $port
unix_socket_dir =
auth_type = scram-sha-256
auth_file = $data/pgbouncer.users
INI
  chmod 644 "$data"/pgbouncer.*
  start pgbouncer QUIT 'process up' pgbouncer "$data/pgbouncer.ini"
  export PGBOUNCER_URL="postgres://pagewright:$password@127.0.0.1:$port/postgres"
}

# Its account may touch only the tests' databases, which shows that the library needs no privilege.
start_mariadb() {
  local port options=(--no-defaults --datadir="$data/mariadb" --skip-name-resolve --innodb-doublewrite=0)
  initialize mariadb mariadb-install-db "${options[@]}" --skip-test-db
  cat >"$data/mariadb.sql" <<SQL
create user pagewright@'127.0.0.1' identified by '$password';
grant all on \`pagewright\\_%\`.* to pagewright@'127.0.0.1';
SQL
  chmod 644 "$data/mariadb.sql"
  port=$(free_port)
  start mariadb TERM 'ready for connections' mariadbd "${options[@]}" --bind-address=127.0.0.1 --port="$port" \
    --socket="$data/mariadb.sock" --init-file="$data/mariadb.sql" --innodb-flush-log-at-trx-commit=0 \
    --character-set-server=utf8mb4 --collation-server=utf8mb4_general_ci
  export MYSQL_URL="mysql://pagewright:$password@127.0.0.1:$port/information_schema"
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

start_redis() {
  local port
  port=$(free_port)
  start redis TERM 'Ready to accept connections' redis-server --bind 127.0.0.1 --port "$port" --save '' --appendonly no
  export REDIS_URL="redis://127.0.0.1:$port"
}

skip() {
  echo "Skipped $1: $2." >&2
  return 1
}

# can_start VARIABLE TITLE PROGRAM: whether the variable is still unset, and the program installed.
can_start() {
  [ -z "${!1:-}" ] || return 1
  command -v "$3" >/dev/null || skip "$2" "$3 is not on PATH"
}

# fetched VARIABLE TITLE NAME PACKAGE: whether the variable is still unset, and conda-forge gave the package.
fetched() {
  can_start "$1" "$2" micromamba || return 1
  micromamba create --yes --quiet --prefix "$folder/$3" --override-channels --channel conda-forge "$4" ||
    skip "$2" "micromamba could not install $4"
}

postgres_port=
if can_start PG_URL PostgreSQL initdb; then
  start_postgres postgres PG_URL "$(dirname "$(command -v initdb)")" \
    "create role pagewright login createdb password '$password'"
fi
if can_start PGBOUNCER_URL PgBouncer pgbouncer; then
  if [ -n "$postgres_port" ]; then start_pgbouncer; else skip PgBouncer 'this script started no PostgreSQL' || true; fi
fi
if can_start MYSQL_URL MariaDB mariadbd; then start_mariadb; fi
if can_start REDIS_URL Redis redis-server; then start_redis; fi
if fetched MYSQL8_URL 'MySQL 8.4' mysql8 'mysql-server=8.4'; then start_mysql mysql8 MYSQL8_URL; fi
if fetched MYSQL9_URL 'MySQL 9' mysql9 'mysql-server=9'; then start_mysql mysql9 MYSQL9_URL; fi
if fetched PG18_URL 'PostgreSQL 18' pg18 'postgresql=18'; then start_postgres pg18 PG18_URL "$folder/pg18/bin"; fi
if fetched NODE24 'Node 24' node24 'nodejs=24'; then export NODE24=$folder/node24/bin/node; fi

"$@"
