#!/usr/bin/env bash
# Usage: step.sh LABEL COMMAND...
# Runs one step of the build. Its output goes to a log, which is shown if it fails. On a terminal,
# the steps that run side by side share one line of progress. Elsewhere, each prints its label.
set -u
label=$1
shift
folder=var/build
log=$folder/${label// /-}.log
mkdir -p $folder || exit

# Each step keeps its part of the line in a file that is named after its process.
draw() {
  local part line=
  for part in "$folder"/*.running; do
    if kill -0 "$(basename "$part" .running)"; then line=${line:+$line, }$(<"$part"); fi
  done 2>/dev/null
  # Wrapping is off meanwhile, since only the last row of a wrapped line could be drawn over.
  printf '\r\033[K\033[?7l%s\033[?7h' "${line:+Preparing $line}" >&2
}

if [[ -t 2 && ${TERM:-dumb} != dumb ]]; then
  while kill -0 $$ 2>/dev/null; do
    echo "$label ($SECONDS s)" >$folder/$$.running
    draw
    sleep 1
  done &
  ticker=$!
  erase() {
    trap - EXIT
    { kill $ticker && wait $ticker; } 2>/dev/null
    rm -f $folder/$$.running
    printf '\r\033[K' >&2
  }
  trap erase EXIT
else
  echo "Preparing $label" >&2
  erase() { :; }
fi

# node-gyp runs a make of its own, which cannot reach this one's job server.
MAKEFLAGS='' "$@" >"$log" 2>&1 </dev/null && exit
status=$?
erase
cat "$log" >&2
echo "Could not prepare $label. The output above is also in $log." >&2
exit $status
