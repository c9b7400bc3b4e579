#!/bin/bash
# Builds everything in the folder $BUILD (default: build). Arguments go to cmake.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${BUILD:-build}

# A folder that is already configured keeps its generator.
[[ -f $build/CMakeCache.txt ]] || set -- -G Ninja "$@"
cmake -S . -B "$build" --log-level=WARNING "$@"
cmake --build "$build" --parallel "$(nproc)"
