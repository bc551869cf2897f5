#!/bin/sh
# Installs Chromium for the tests, unless one is available. $1 is the Python that has Playwright.
set -eu
[ -n "${LO_VIZ_BROWSER:-}" ] && exit
command -v chromium-headless-shell >/dev/null && exit
# The headless shell opens a page with a quarter less work than the full browser. Ubuntu has only a stub for a snap.
if [ "$(id -u)" = 0 ] && grep -qsx ID=debian /etc/os-release; then
  apt-get update -qq &&
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium-headless-shell fonts-dejavu-core && exit
fi
for name in chromium chromium-browser google-chrome; do
  command -v "$name" >/dev/null && exit
done
"$1" -m playwright install chromium
