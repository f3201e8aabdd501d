#!/bin/sh
# Usage: log-of.sh LOG DATA COMMAND...
# Runs a training, unless the log was last used with other data: its ids would mean other users and
# movies there. The name of the data is kept beside the log.
log=$1 data=${2%/}
shift 2
case $log in postgres://* | postgresql://*) exec "$@" ;; esac
note=$log.data

if [ -e "$log" ] && [ ! -e "$note" ]; then
  printf 'warning: the ratings in %s are taken to belong to %s. If they do not, stop now and set LOG.\n' "$log" "$data" >&2
elif [ -e "$log" ] && [ "$(cat "$note")" != "$data" ]; then
  printf 'error: %s holds ratings for %s, and not for %s.\n' "$log" "$(cat "$note")" "$data" >&2
  printf 'Give this data a log of its own, as in LOG=var/other.db. If it has the same ids, remove %s.\n' "$note" >&2
  exit 2
fi
"$@" && mkdir -p "$(dirname "$note")" && printf '%s\n' "$data" >"$note"
