#!/bin/bash
# Installs what is missing, builds in the folder $BUILD (default: build) and runs all tests.
# Arguments go to cmake, such as -DCASIMIR_SANITIZE=ON.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/setup.sh build dashboard test
deploy/build.sh -DCASIMIR_TESTS=ON "$@"
cd "${BUILD:-build}"
ctest --parallel "$(nproc)" --output-on-failure --no-tests=error --timeout 600
