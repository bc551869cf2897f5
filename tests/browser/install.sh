#!/bin/sh
# Makes sure that there is a Chromium for the tests. $1 is the Python that has Playwright.
set -eu
[ -n "${LO_VIZ_BROWSER:-}" ] && exit
for name in chromium chromium-browser google-chrome; do
  command -v "$name" >/dev/null && exit
done
# Ubuntu's package is a stub for a snap, so only Debian's will do.
if [ "$(id -u)" = 0 ] && grep -qsx ID=debian /etc/os-release; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium fonts-dejavu-core
else
  "$1" -m playwright install chromium
fi
