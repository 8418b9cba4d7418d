#!/bin/sh
# Makes a virtual environment with uv in it, and first installs what the system lacks for that.
set -eu
venv=$1
python=${PYTHON:-python3}

complete() {
  command -v "$python" >/dev/null && command -v git >/dev/null &&
    { [ "$(uname -sm)" != "Linux x86_64" ] || command -v g++ >/dev/null; } &&
    "$python" -c 'import ensurepip, os, sysconfig, sys
sys.exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))' 2>/dev/null
}

if ! complete; then
  packages="python3 python3-venv python3-dev g++ git iproute2 ca-certificates"
  command -v apt-get >/dev/null || { echo "Please install: $packages" >&2; exit 1; }
  echo "Installing $packages"
  [ "$(id -u)" = 0 ] && sudo= || sudo=sudo
  $sudo apt-get update -qq
  # shellcheck disable=SC2086
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $packages
fi

"$python" -m venv "$venv"
"$venv/bin/python" -m pip install --quiet --disable-pip-version-check uv
