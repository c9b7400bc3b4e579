#!/bin/bash
# Installs what is missing, builds, starts the service and has it compute an example.
# The service runs until Ctrl-C. Arguments go to `casimir serve`, such as --port 9000.
set -euo pipefail
cd "$(dirname "$0")/.."
example=schema/examples/two-spheres.json
log=build/serve.log
export CASIMIR_DATA=${CASIMIR_DATA:-casimir-data}

build_with_dashboard() {
    BUILD=build deploy/build.sh -DCASIMIR_TESTS=OFF "-DCASIMIR_DASHBOARD=$1"
}

deploy/setup.sh build
offer="The dashboard is at"
if ! { deploy/setup.sh dashboard && build_with_dashboard ON; }; then
    echo "Building without the dashboard."
    offer="The HTTP API, with no dashboard, is at"
    build_with_dashboard OFF
fi

exec {announcement}< <(exec build/casimir serve "$@" 2>"$log")
service=$!
trap 'kill "$service" 2>/dev/null && wait "$service"' EXIT
# A shell that dies of the signal has forgotten its children, and could not wait for the service.
trap 'exit 130' INT
trap 'exit 143' TERM
if ! read -r -u "$announcement" _ _ address; then
    cat "$log" >&2
    exit 1
fi

# The token goes in on standard input, where other users cannot see it.
call() {
    echo "${CASIMIR_TOKEN:+Authorization: Bearer $CASIMIR_TOKEN}" |
        curl --silent --show-error --fail --noproxy '*' --globoff --header @- "$address$1" "${@:2}"
}

echo "Computing $example"
job=$(call /v1/jobs --header "Content-Type: application/json" --data-binary "@$example" \
    --dump-header - --output /dev/null |
    sed -n 's/^location: *\([^[:space:]]*\).*/\1/Ip')
call "$job/result.csv?wait=3600" |
    LC_ALL=C awk -F, 'NR == 1 { printf "%6s %14s %9s\n", $2, $3, $4 }
        NR > 1 { printf "%6.2f %14.8f %9.1e\n", $2, $3, $4 }'

echo
echo "$offer $address, and the log in $log. Ctrl-C stops the service."
wait "$service"
