#!/bin/bash
# Installs the Debian or Ubuntu packages that are missing for the named purposes.
#
# usage: deploy/setup.sh [build] [dashboard] [package] [test] [lint] [fuzz]   (default: build dashboard)
set -euo pipefail

build=(gcc libc6-dev cmake ninja-build pkg-config libopenblas-dev liblapacke-dev libuv1-dev
    libmicrohttpd-dev libcjson-dev libyaml-dev libsqlite3-dev curl ca-certificates)
package=(dpkg-dev file)
test=(libcmocka-dev python3 python3-jsonschema iproute2 "${package[@]}")
lint=(clang-format clang-tidy flake8 shellcheck git)
fuzz=(clang libclang-rt-dev libcmocka-dev)
slurm_services=(slurmd slurmctld munge)

has_command() {
    command -v "$1" >/dev/null
}

has_package() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Node, a browser and Slurm often come from elsewhere than the distribution: those are left alone.
packages_for() {
    case $1 in
    build) echo "${build[@]}" ;;
    lint) echo "${lint[@]}" ;;
    package) echo "${package[@]}" ;;
    fuzz) echo "${fuzz[@]}" ;;
    dashboard)
        has_command node || echo nodejs
        has_command npm || echo npm
        ;;
    test)
        echo "${test[@]}"
        has_command chromium || has_command chromium-browser || echo chromium
        if has_package slurm-client || ! has_command srun; then
            echo slurm-client "${slurm_services[@]}"
        fi
        ;;
    *)
        echo "$0: unknown purpose '$1': use build, dashboard, package, test, lint or fuzz" >&2
        return 2
        ;;
    esac
}

# Debian starts a daemon as it installs it, but the tests run Slurm's daemons themselves.
switch_off() {
    if [[ -d /run/systemd/system ]]; then
        as_root systemctl disable --now "$1"
    else
        as_root invoke-rc.d --quiet "$1" stop
        as_root update-rc.d "$1" disable
    fi
}

(($#)) || set -- build dashboard
if ! has_command apt-get; then
    echo "$0: not Debian or Ubuntu, so nothing is installed; the build needs: ${build[*]}" >&2
    exit 0
fi

missing=()
for purpose; do
    packages=$(packages_for "$purpose")
    for name in $packages; do
        has_package "$name" || missing+=("$name")
    done
done
((${#missing[@]})) || exit 0

echo "Installing ${missing[*]}"
apt_get=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
# One unreachable source fails the update, though the others may hold all that is needed.
as_root "${apt_get[@]}" update || true
as_root "${apt_get[@]}" install --no-install-recommends "${missing[@]}" >/dev/null
for service in "${slurm_services[@]}"; do
    [[ " ${missing[*]} " != *" $service "* ]] || switch_off "$service"
done
