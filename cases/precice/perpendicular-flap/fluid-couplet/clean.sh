#!/usr/bin/env sh
set -eu
cd "$(dirname "$0")"
rm -rf results precice-profiling precice-*.log
