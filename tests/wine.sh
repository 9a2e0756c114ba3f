#!/usr/bin/env bash
# Runs the quick tests of this checkout with a Windows Python, under Wine. Arguments go to pytest.
#
# The first run builds that Python, which takes about 2 GB, in the folder that WINE_ENV names.
# Later runs reuse it, and install packages again only when pyproject.toml has changed.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$(realpath -m "${WINE_ENV:-.venv-wine}")
python=$folder/python
# Python 3.12 and later crash under Wine 8, in WMI and in CopyFile2.
version=3.11

# Exits with a list of the named programs that are not on the PATH, and how to get each.
require() {
  local -A source=(
    [wine]="Install it with: apt-get install wine wine64"
    [ld]="Install it with: apt-get install binutils"
    [micromamba]="It fetches the Windows Python. See https://mamba.readthedocs.io"
    [uv]="Install it with: pip install uv"
  )
  local program status=0
  for program in "$@"; do
    if ! command -v "$program" >/dev/null; then
      echo "The tests under Wine need $program, which is not on the PATH. ${source[$program]}" >&2
      status=2
    fi
  done
  [ "$status" = 0 ] || exit "$status"
}

export WINEPREFIX=$folder/prefix WINEDEBUG=-all WINEPATH=$python/Library/bin
# Wine must not offer to download Mono and Gecko, and must prefer Python's own C runtime.
export WINEDLLOVERRIDES='mscoree=;mshtml=;ucrtbase=n,b'

if [ ! -e "$folder/built" ]; then
  require wine ld micromamba uv
  echo "Building a Windows Python in $folder" >&2
  mkdir -p "$folder"
  micromamba create --quiet --yes --platform win-64 --channel conda-forge \
    --prefix "$python" "python=$version" >&2
  # pydantic needs this library, which Wine 8 does not have. Its one function has an older name.
  printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n' \
    >"$folder/bcryptprimitives.def"
  ld -m i386pep --shared -e 0 "$folder/bcryptprimitives.def" -o "$python/bcryptprimitives.dll"
  wine winecfg -v win10
  touch "$folder/built"
fi

require wine
if ! cmp -s pyproject.toml "$folder/installed.toml"; then
  require uv
  echo "Installing the dependencies for Windows" >&2
  uv pip install --quiet --python-platform windows --python-version "$version" \
    --target "$python/Lib/site-packages" --requirements pyproject.toml --extra test
  cp pyproject.toml "$folder/installed.toml"
fi

# assess itself is not installed, so the tests import this checkout. Wine's drive Z: is the root.
export PYTHONPATH=Z:$PWD/cli
# Under Wine 8, Python starts only if its input and output are pipes or a terminal.
true | wine "$python/python.exe" -m pytest -m "not slow" "$@" 2>&1 | cat
