#!/bin/sh
# Runs the tests on another Debian release, in a system tree of its own. Needs root and Debian.
# Usage: test_on.sh SUITE [pytest arguments]. The tree is kept in MMT_SYSTEMS for the next run.
set -eu
cd "$(dirname "$0")/.."
suite="${1:?Name a Debian release, as in: make test-on SUITE=trixie}"
shift
case "$suite" in *[!a-z]*) echo "“$suite” is not the name of a Debian release." >&2; exit 1 ;; esac
[ "$(id -u)" = 0 ] || { echo "This needs root, to enter the other system." >&2; exit 1; }
system="${MMT_SYSTEMS:-/var/tmp/mmt-fusion-systems}/$suite"

if [ ! -e "$system/ready" ]; then
    command -v mmdebstrap >/dev/null || apt-get install -y --no-install-recommends mmdebstrap
    mirror="${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)}"
    mkdir -p "$system"
    rm -rf --one-file-system "$system"
    # A proxy, if there is one, is named in this machine's apt settings.
    settings="$(apt-config dump Acquire | grep -iE '::(proxy|check-)' || true)"
    mmdebstrap --variant=apt --include=make,git,ca-certificates --aptopt="$settings" \
        "$suite" "$system" "deb $mirror $suite main"
    touch "$system/ready"
fi

# A copy, so that the other release's Python leaves nothing in this checkout.
mkdir -p "$system/checkout" "$system/data"
find "$system/checkout" -mindepth 1 -maxdepth 1 ! -name .venv -exec rm -rf {} +
git ls-files --cached --others --exclude-standard | tar -cf - -T - | tar -xf - -C "$system/checkout"
for file in /etc/resolv.conf /etc/hosts /etc/pip.conf; do
    [ ! -e "$file" ] || cp "$file" "$system$file"
done
cp "${PIP_CERT:-/etc/ssl/certs/ca-certificates.crt}" "$system/certificates.crt"

# The mounts belong to this command alone, and end with it.
unshare --mount sh -eu -c '
    system="$1" data="$2"
    shift 2
    mount -t proc proc "$system/proc"
    mount --rbind /dev "$system/dev"
    [ ! -d "$data" ] || mount --bind -o ro "$data" "$system/data"
    exec chroot "$system" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 \
        PIP_CERT=/certificates.crt MMT_TEST_DATA=/data PYTEST_ADDOPTS="$*" make -C /checkout test
' sh "$system" "${MMT_TEST_DATA:-../shared/data}" "$@"
