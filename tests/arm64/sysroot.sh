#!/bin/bash
# Unpacks Debian's arm64 libraries for the build and the unit tests into a folder. apt keeps its
# lists and its cache there too, so the system's own packages and architectures stay as they are.
#
# usage: tests/arm64/sysroot.sh FOLDER
set -euo pipefail
root=$(realpath --canonicalize-missing "${1:?Name the folder for the libraries.}")
libraries="$("$(dirname "$0")/../../deploy/setup.sh" --libraries) libcmocka-dev"
[[ $(cat "$root/libraries" 2>/dev/null) != "$libraries" ]] || exit 0

apt=$root/apt
mkdir -p "$apt"/{lists,archives}/partial
touch "$apt/status"
cat >"$apt/config" <<END
#clear APT::Architectures;
#clear APT::Update;
#clear Acquire::IndexTargets::deb::DEP-11;
APT::Architecture "arm64";
APT::Architectures { "arm64"; };
APT::Sandbox::User "$(id --user --name)";
Acquire::Languages "none";
Dir::Cache "$apt";
Dir::State "$apt";
Dir::State::status "$apt/status";
END
# One source with no arm64 fails the update, though the others may hold all that is needed.
apt-get -qq -c "$apt/config" update || true
# shellcheck disable=SC2086  # a list of names
apt-get -qq -c "$apt/config" -o Debug::NoLocking=1 install --download-only \
    --no-install-recommends $libraries
for package in "$apt"/archives/*.deb; do
    dpkg-deb --extract "$package" "$root"
done
rm -r "$apt"

# Links to absolute paths would lead out of the folder.
find "$root" -type l -lname '/*' -print0 | while read -r -d '' link; do
    ln --symbolic --force --no-dereference --relative "$root$(readlink "$link")" "$link"
done
# Configuring the packages would have made these links.
folder=$root/usr/lib/aarch64-linux-gnu
ln --symbolic --force --relative "$folder"/openblas-pthread/lib*.so.[03] "$folder"
for name in openblas blas-openblas lapack-openblas; do
    cp "$folder/openblas-pthread/pkgconfig/$name.pc" "$folder/pkgconfig/${name%-openblas}.pc"
done
echo "$libraries" >"$root/libraries"
