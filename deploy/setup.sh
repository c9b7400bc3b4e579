#!/bin/bash
# Installs the Debian or Ubuntu packages that are missing for the named purposes. If the
# distribution cannot supply something, it installs nothing, says what that is, and exits with 1.
#
# usage: deploy/setup.sh [build] [dashboard] [package] [test] [lint] [fuzz] [arm64]
#                                     (default: build dashboard)
#        deploy/setup.sh --browser    prints the path of a browser for the tests, if there is one
#        deploy/setup.sh --libraries  prints the packages of the libraries that the build needs
set -euo pipefail

libraries=(libc6-dev libopenblas-dev liblapacke-dev libuv1-dev libmicrohttpd-dev libcjson-dev
    libyaml-dev libsqlite3-dev zlib1g-dev)
build=(gcc cmake ninja-build pkg-config "${libraries[@]}" curl ca-certificates)
package=(dpkg-dev file)
python=(python3-{numpy,pandas,matplotlib,ipython,pip,setuptools,wheel,venv} git)
test=(libcmocka-dev python3 python3-jsonschema iproute2 "${package[@]}" "${python[@]}")
lint=(clang-format clang-tidy flake8 mypy python3-numpy shellcheck git libc6-dev-arm64-cross)
fuzz=(clang libclang-rt-dev libcmocka-dev)
arm64=(gcc-aarch64-linux-gnu qemu-user)
slurm_services=(slurmd slurmctld munge)
declare -A least_version=([cmake]=3.18 [libmicrohttpd-dev]=0.9.71 [nodejs]=18 [python3]=3.11
    [python3-jsonschema]=4)
purposes=" ${*:-build dashboard} "

has_command() {
    command -v "$1" >/dev/null
}

has_package() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

# Of the installed package, or else of the one that apt would install; empty if there is none.
version_of() {
    if has_package "$1"; then
        dpkg-query --show --showformat '${Version}\n' "$1"
    else
        LC_ALL=C apt-cache policy "$1" | sed -n 's/^ *Candidate: \([0-9]\)/\1/p'
    fi | sed -n '1 { s/^[0-9]*://; p }'
}

is_at_least() {
    printf '%s\n' "$2" "$1" | sort --version-sort --check=quiet
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Ubuntu's chromium is a snap, which cannot reach the files that the tests share with it.
find_browser() {
    local name path
    for name in chromium chromium-browser google-chrome; do
        path=$(command -v "$name") || continue
        if [[ $(realpath "$path") != */snap ]] && ! grep -qI /snap/bin/ "$path"; then
            echo "$path"
            return
        fi
    done
    return 1
}

# Node, a browser and Slurm often come from elsewhere than the distribution: those are left alone.
packages_for() {
    case $1 in
    build) echo "${build[@]}" ;;
    lint) echo "${lint[@]}" ;;
    package) echo "${package[@]}" ;;
    fuzz) echo "${fuzz[@]}" ;;
    arm64) echo "${arm64[@]}" ;;
    dashboard)
        has_command node || echo nodejs
        has_command npm || echo npm
        ;;
    test)
        echo "${test[@]}"
        [[ $purposes != *" dashboard "* ]] || find_browser >/dev/null || echo chromium
        if has_package slurm-client || ! has_command srun; then
            echo slurm-client "${slurm_services[@]}"
        fi
        ;;
    *)
        echo "$0: unknown purpose '$1': use build, dashboard, package, test, lint, fuzz or arm64" >&2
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

# Says why a package is of no use here, if it is not.
obstacle_of() {
    local version least=${least_version[$1]:-}
    [[ $least || $1 == chromium ]] || return 0
    version=$(version_of "$1")
    if [[ $1 == chromium ]]; then
        [[ $version && $version != *snap* ]] ||
            echo "The browser tests need Chromium or Google Chrome, and not as a snap."
    elif [[ $version ]] && ! is_at_least "$version" "$least"; then
        echo "The package $1 is needed in version $least or later, and this system has $version."
    fi
}

stop_for() {
    [[ $1 ]] || return 0
    echo "$1" >&2
    exit 1
}

if [[ $purposes == " --browser " ]]; then
    find_browser
    exit
fi
if [[ $purposes == " --libraries " ]]; then
    echo "${libraries[@]}"
    exit
fi
if [[ $purposes == *" dashboard "* ]] && has_command node; then
    version=$(node --version 2>/dev/null) || version="one that does not run"
    if [[ $version != v* ]] || ! is_at_least "${version#v}" "${least_version[nodejs]}"; then
        stop_for "The dashboard needs Node.js ${least_version[nodejs]} or later; this is $version."
    fi
fi
if ! has_command apt-get; then
    echo "$0: not Debian or Ubuntu, so nothing is installed; the build needs: ${build[*]}" >&2
    exit 0
fi

needed=() missing=()
for purpose in $purposes; do
    packages=$(packages_for "$purpose")
    for name in $packages; do
        needed+=("$name")
        has_package "$name" || missing+=("$name")
    done
done

check_versions() {
    stop_for "$(for name in "${needed[@]}"; do obstacle_of "$name"; done)"
}

# Where apt has its lists already, a hopeless case needs no password and no network.
if ((${#missing[@]} == 0)) || [[ $(version_of "${missing[0]}") ]]; then
    check_versions
fi
((${#missing[@]})) || exit 0
((EUID == 0)) || has_command sudo || stop_for "Have root install these packages: ${missing[*]}"

apt_get=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
# One unreachable source fails the update, though the others may hold all that is needed.
as_root "${apt_get[@]}" update || true
check_versions
echo "Installing ${missing[*]}"
as_root "${apt_get[@]}" install --no-install-recommends --no-remove "${missing[@]}" >/dev/null
for service in "${slurm_services[@]}"; do
    [[ " ${missing[*]} " != *" $service "* ]] || switch_off "$service"
done
