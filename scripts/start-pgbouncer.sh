#!/usr/bin/env bash
# Starts PgBouncer in transaction mode before the PostgreSQL at 127.0.0.1:5432. Run it as root.
# Usage: start-pgbouncer.sh FOLDER PORT USER PASSWORD. Its process ID is left in FOLDER/pid.
set -euo pipefail
folder=$1 port=$2 user=$3 password=$4

echo "\"$user\" \"$password\"" >"$folder/users"
cat >"$folder/pgbouncer.ini" <<INI
[databases]
* = host=127.0.0.1 port=5432

[pgbouncer]
pool_mode = transaction
listen_addr = 127.0.0.1
listen_port = $port
unix_socket_dir =
auth_type = scram-sha-256
auth_file = $folder/users
logfile = $folder/log
pidfile = $folder/pid
INI

# It refuses to run as root.
chown -R postgres "$folder"
runuser -u postgres -- /usr/sbin/pgbouncer --daemon --quiet "$folder/pgbouncer.ini"
