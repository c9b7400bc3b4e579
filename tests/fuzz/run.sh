#!/bin/sh
# Builds the libFuzzer targets under the sanitizers, and runs them one after another. Installs
# Clang and its runtime if they are missing.
#
#   tests/fuzz/run.sh [SECONDS [TARGET...]]     300 seconds each of them all
#
# The targets are msh vtk ply stl obj off nastran comsol gzip job table.
#
# Seeds come from tests/meshes, tests/job/tables and schema/examples. The grown corpus, the logs and
# any input that fails stay in build/fuzz; `build/fuzz/tests/fuzz/fuzz_TARGET FILE` repeats a failure.
set -eu
cd "$(dirname "$0")/../.."
seconds=${1:-300}
if [ $# -gt 1 ]; then shift; else set -- msh vtk ply stl obj off nastran comsol gzip job table; fi
build=build/fuzz

deploy/setup.sh build dashboard fuzz
cmake -S . -B $build -G Ninja -DCMAKE_C_COMPILER=clang -DCASIMIR_SANITIZE=ON -DCASIMIR_FUZZ=ON \
    -DCMAKE_C_FLAGS=-fsanitize=fuzzer-no-link >/dev/null
status=0
for target; do
    ninja -C $build "fuzz_$target" >"$build/$target.log" || { cat "$build/$target.log"; exit 1; }
    corpus=$build/corpus/$target
    mkdir -p "$corpus"
    case $target in
    job) cp schema/examples/*.json "$corpus" ;;
    table) cp tests/job/tables/* "$corpus" ;;
    nastran) cp tests/meshes/*.bdf "$corpus" ;;
    comsol) cp tests/meshes/*.mphtxt "$corpus" ;;
    gzip) cp tests/meshes/*.gz "$corpus" ;;
    *) cp tests/meshes/*."$target" "$corpus" ;;
    esac
    if "$build/tests/fuzz/fuzz_$target" "$corpus" -max_total_time="$seconds" -max_len=8192 \
        -timeout=20 -malloc_limit_mb=256 -artifact_prefix="$build/$target-" 2>"$build/$target.log"
    then
        echo "$target: $(tail -n 1 "$build/$target.log")"
    else
        tail -n 40 "$build/$target.log"
        status=1
    fi
done
exit $status
