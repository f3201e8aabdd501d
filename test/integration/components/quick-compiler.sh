# Sourced. The tests install the package several times, so they share a compiler cache.
cached=$PWD/test/integration/components/cached.sh
export CC="$cached cc" CXX="$cached c++"
export CCACHE_DIR=$PWD/var/components/ccache CCACHE_NOHASHDIR=true
# The image is built with no LANG, which would otherwise be part of each key.
export CCACHE_SLOPPINESS=locale
# Optimised, SQLite alone takes over a minute. No other code is in C.
export CFLAGS=-O0
