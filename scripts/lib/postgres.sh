# shellcheck shell=bash
# A throwaway Postgres cluster on loopback.

postgres_folder=

# Prints the folder of the server's programs. Debian keeps them off the PATH.
postgres_programs() {
  local initdb
  initdb=$(find /usr/lib/postgresql -name initdb 2>/dev/null | sort -V | tail -n 1)
  [ -n "$initdb" ] || initdb=$(command -v initdb) || return 1
  dirname "$initdb"
}

# Postgres refuses to run as root.
postgres_owner() {
  if [ "$(id -u)" != 0 ]; then id -un; else id -un postgres 2>/dev/null || echo nobody; fi
}

# Runs one of the server's programs as the cluster's owner, from the cluster's folder: the checkout may be closed to it.
postgres_run() {
  local as_owner=()
  [ "$(id -u)" != 0 ] || as_owner=(runuser -u "$(postgres_owner)" --)
  (cd "$postgres_folder" && PATH=$PATH:/usr/sbin:/sbin "${as_owner[@]}" "$(postgres_programs)/$1" "${@:2}")
}

# Starts a cluster and exports its superuser's URL as CLASSGATE_TEST_POSTGRES_URL. With postgres_fsync=on, commits wait
# for the disk as they do in production.
start_postgres() {
  local password port
  password=$(python3 -c 'import secrets; print(secrets.token_hex(16))')
  port=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
  # Not under TMPDIR, which the owner may be unable to reach.
  postgres_folder=$(mktemp -d /tmp/classgate-postgres.XXXXXX)
  echo "$password" >"$postgres_folder/password"
  chown -R "$(postgres_owner)" "$postgres_folder"
  postgres_run initdb --pgdata data --username postgres --pwfile password --auth scram-sha-256 \
    --encoding UTF8 --no-locale --no-sync >/dev/null
  printf '%s\n' "listen_addresses = '127.0.0.1'" "port = $port" "unix_socket_directories = ''" \
    "fsync = ${postgres_fsync:-off}" "max_connections = 300" >>"$postgres_folder/data/postgresql.conf"
  resume_postgres
  export CLASSGATE_TEST_POSTGRES_URL=postgres://postgres:$password@127.0.0.1:$port/postgres
}

resume_postgres() {
  postgres_run pg_ctl start --silent --wait --pgdata data --log log || {
    cat "$postgres_folder/log" >&2
    return 1
  }
}

# Stops it as a crash would, so that the next start has to recover.
halt_postgres() {
  postgres_run pg_ctl stop --silent --wait --pgdata data --mode immediate
}

# Stops and removes the cluster, if one was started.
remove_postgres() {
  [ -n "$postgres_folder" ] || return 0
  if [ -f "$postgres_folder/data/postmaster.pid" ]; then halt_postgres || true; fi
  rm -rf "$postgres_folder"
}
