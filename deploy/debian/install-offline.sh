#!/bin/sh
# Installs or upgrades spc200 from this folder, with no network: sudo sh install.sh
# apt takes from runtime/ only what this computer lacks. Nothing is started.
set -eu

#GUARDS#

if [ "$(id -u)" -ne 0 ]; then
  echo "This needs root: sudo sh $0" >&2
  exit 1
fi
if [ "$(dpkg --print-architecture)" != "#ARCHITECTURE#" ] || ! grep -qx 'VERSION_CODENAME=#SUITE#' /etc/os-release; then
  echo "This folder is for Debian or Raspberry Pi OS #SUITE# on #ARCHITECTURE#, which this computer is not." >&2
  exit 1
fi
refuse_while_running
refuse_beside_npm

# A copy, since apt reads as a user who may not enter a USB stick. Its own lists and sources stay as they are.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$(dirname "$0")"
cp -R runtime "#PACKAGE_FILE#" "$work"
cd "$work"
mkdir -p lists/partial cache/archives/partial none
echo "deb [trusted=yes] file:$work/runtime ./" >sources.list
chmod -R a+rX .

apt_here() {
  apt-get -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts="$work/none" \
    -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work/cache" "$@"
}
apt_here -qq update
apt_here install --yes --no-install-recommends --no-remove --reinstall --allow-downgrades "./#PACKAGE_FILE#"

echo "Installed, and not started. The manual is in /usr/share/doc/spc200/docs; begin with README.md there."
