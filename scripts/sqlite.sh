#!/bin/sh
# Usage: sqlite.sh [COMPILER FLAG...]
# Takes better-sqlite3's own binary if it arrives soon and runs here, and compiles it otherwise.
package=node_modules/better-sqlite3

# The time limit is for a network that drops packets. macOS has no `timeout` command.
download() (
  cd $package && node -e "
    const installer = require.resolve('prebuild-install/bin.js');
    const options = { timeout: 8000, stdio: 'inherit' };
    if (child_process.spawnSync(process.execPath, [installer], options).status !== 0) process.exit(1);
    require('./')(':memory:').close();"
)

download && exit
echo 'No prebuilt binary can be used, so SQLite is compiled instead.'
CFLAGS="$* $CFLAGS" exec npm run --silent gyp -- rebuild --directory $package
