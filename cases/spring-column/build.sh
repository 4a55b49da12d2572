#!/bin/sh
# Builds spring.fmu in the present folder.
set -eu
source=$(cd "$(dirname "$0")" && pwd)
target=$PWD/spring.fmu
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
mkdir -p binaries/linux64
cc -O1 -shared -fPIC "$source/spring.c" -o binaries/linux64/spring.so -lm
cp "$source/modelDescription.xml" .
python3 -m zipfile -c "$target" modelDescription.xml binaries
