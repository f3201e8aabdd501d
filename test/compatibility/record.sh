#!/usr/bin/env bash
# Records what a release stores and answers, in test/fixtures/release-COMMIT/. The tests beside this
# script then hold every later build to it. Never edit a recording to make them pass.
#
#   test/compatibility/record.sh PATH-OF-A-BUILT-CHECKOUT
#
# It needs PostgreSQL's server and pg_dump.
set -euo pipefail
release=$(realpath "${1:?Give the path of a built checkout of the release.}")
commit=$(git -C "$release" rev-parse --short=7 HEAD)
cd "$(dirname "$0")/../.."

npx esbuild test/compatibility/recorder/record.ts --bundle --packages=external --platform=node \
  --format=esm --log-level=warning --outfile=var/record.mjs
node var/record.mjs "$release" "test/fixtures/release-$commit"
