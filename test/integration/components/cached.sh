#!/bin/sh
# Runs a compiler through ccache. The folder that holds node_modules is left out of the key.
CCACHE_BASEDIR=${PWD%%/node_modules/*} exec ccache "$@"
