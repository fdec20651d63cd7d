#!/bin/sh
# Installs QGIS and the other system packages if they are missing, then makes .venv on top of them.
set -eu
cd "$(dirname "$0")/.."
packages="qgis python3-qgis qgis-providers python3-gdal gdal-bin python3-scipy python3-sklearn
python3-matplotlib python3-skimage python3-venv libopenblas0-pthread qttools5-dev-tools"

missing=""
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing="$missing $package"
done
if [ -n "$missing" ]; then
    if ! command -v apt-get >/dev/null; then
        echo "This set-up needs Debian or Ubuntu. Elsewhere, install the ZIP: see README.md." >&2
        exit 1
    fi
    [ "$(id -u)" = 0 ] && root="" || root="sudo"
    $root apt-get update
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing
fi

# The system's Python is the one that sees QGIS. Its numpy is pinned, since GDAL is built on it.
/usr/bin/python3 -m venv --system-site-packages .venv
.venv/bin/python -m pip install --quiet -r scripts/requirements.txt \
    "numpy==$(/usr/bin/python3 -c 'import numpy; print(numpy.__version__)')"
touch .venv/ready
