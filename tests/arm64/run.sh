#!/bin/bash
# Builds for arm64, and runs tests under qemu, which is some sixty times slower than the processor.
# On Debian it installs what it needs. If it cannot get that, it exits with 77.
#
#   tests/arm64/run.sh           the NEON loops against the portable ones and exact values, briefly
#   tests/arm64/run.sh TEST...   these unit tests, such as test_operators, and builds the program
set -euo pipefail
cd "$(dirname "$0")/../.."
sysroot=$PWD/build-arm64/sysroot

if ! { deploy/setup.sh build arm64 && tests/arm64/sysroot.sh "$sysroot"; }; then
    echo "$0: skipped, since Debian's cross compiler or its arm64 libraries cannot be had here" >&2
    exit 77
fi

if (($#)); then
    build=build-arm64/release options=(-DCASIMIR_WERROR=ON) targets=(casimir "$@")
else
    # Compiling is most of the time. The vector backend keeps its own optimisation.
    set -- test_backends test_isa
    build=build-arm64/brief options=(-DCMAKE_BUILD_TYPE=None "-DCMAKE_C_FLAGS=-Og -pipe") targets=("$@")
fi
cmake -S . -B "$build" -G Ninja --log-level=WARNING -DCASIMIR_DASHBOARD=OFF "${options[@]}" \
    -DCMAKE_TOOLCHAIN_FILE=tests/arm64/toolchain.cmake -DCMAKE_SYSROOT="$sysroot"
cmake --build "$build" --parallel "$(nproc)" --target "${targets[@]}"
names=$(IFS='|' && echo "$*")
cd "$build"
ctest --output-on-failure --no-tests=error --timeout 86400 --parallel "$(nproc)" -R "^($names)$"
