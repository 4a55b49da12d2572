#!/bin/sh
# Reruns every benchmark, and puts the page and its plots in the manual. The runs stay in
# target/validation. Arguments go to `couplet validate`: with `--resume`, finished runs are kept.
# COUPLET may name a binary to use in place of a release build.
set -eu
cd "$(dirname "$0")/.."
status=0
${COUPLET:-cargo run --release --} validate --all -o target/validation "$@" || status=$?
# A miss belongs on the page too.
[ "$status" = 0 ] || [ "$status" = 3 ] || exit "$status"
mkdir -p docs/validation
rm -f docs/validation/*.svg
cp target/validation/README.md target/validation/*.svg docs/validation
exit "$status"
