#!/bin/bash
# Installs what is missing, builds in the folder $BUILD (default: build) and runs all tests.
# Arguments go to cmake, such as -DCASIMIR_SANITIZE=ON or -DCASIMIR_DASHBOARD=OFF.
set -euo pipefail
cd "$(dirname "$0")/.."

dashboard=(dashboard)
[[ " $* " != *" -DCASIMIR_DASHBOARD=OFF "* ]] || dashboard=()
if ! deploy/setup.sh build "${dashboard[@]}" test; then
    echo "No test has run. docs/development.md says which can run without what is missing." >&2
    exit 1
fi
deploy/build.sh -DCASIMIR_TESTS=ON -DCASIMIR_DASHBOARD=ON "$@"
CASIMIR_BROWSER=$(deploy/setup.sh --browser) && export CASIMIR_BROWSER
cd "${BUILD:-build}"
ctest --parallel "$(nproc)" --output-on-failure --no-tests=error --timeout 600
