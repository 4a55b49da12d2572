#!/bin/sh
# Runs OpenFOAM's blockMesh on a copy of every case under EXAMPLES that has a blockMeshDict, for the
# test `full_block_meshes_equal_those_of_blockmesh`. Cases that are already meshed are passed over.
# Usage: run-blockmesh.sh EXAMPLES WORK [CPU_SECONDS_FOR_EACH]
set -eu
find "$1" -path '*/system/blockMeshDict' -o -path '*/system/blockMeshDict.gz' | sort |
    while read -r file; do
        system=$(dirname "$file")
        case=$2/$(echo "${system#"$1"/}" | sed 's|/system$||' | tr / _)
        [ -e "$case/done" ] && continue
        mkdir -p "$case"
        cp -RL "$system" "$case"
        rm -f "$case"/system/controlDict*
        echo 'FoamFile { version 2.0; format ascii; class dictionary; object controlDict; }
deltaT 1; writeInterval 1; writeFormat binary; writePrecision 17;' >"$case/system/controlDict"
        # Some dictionaries hold C++, which blockMesh would compile and run.
        gzip -cdf "$file" | grep -q '#codeStream\|#calc' && continue
        (ulimit -t "${3:-600}" && blockMesh -case "$case" >"$case/log" 2>&1 && touch "$case/done") || true
    done
