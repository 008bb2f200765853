#!/usr/bin/env bash
# Build the wheel, install it alone outside the checkout, and run a case and the page with it.
set -euo pipefail
python=$1
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$python" -m build --outdir "$scratch/dist" . >"$scratch/build.log" 2>&1 || {
    cat "$scratch/build.log"
    exit 1
}
cd "$scratch"
"$python" -m venv env
env/bin/python -m pip install --quiet dist/*.whl
env/bin/bedmodel example aghajani-water
env/bin/bedmodel run aghajani-water.toml -o result.h5 --plot profile.png
env/bin/bedmodel run result.h5 --set solver.engine=fipy --json >/dev/null
test -s profile.png
(env/bin/bedmodel explore 2>&1 || true) | grep --quiet --fixed-strings 'bedmodel[explore]'
env/bin/python -m pip install --quiet "$(echo dist/*.whl)[explore]"
env/bin/python "$checkout/scripts/check_page.py"
