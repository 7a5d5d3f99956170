#!/bin/sh
# Installs the working tree outside the checkout, and checks that scripts/main_jobs.py prints the same:
#   from a wheel built from the sdist;
#   from that wheel on an emulated Opteron, which has no AVX2 (needs qemu-user);
#   from a git URL, with the lowest declared version of every dependency (scripts/check_lowest.sh).
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'wait; rm -rf "$folder"' EXIT
cd "$folder"
install() { venv/bin/pip install --quiet --disable-pip-version-check "$@"; }

# Through git, so that ignored files, such as compiled kernels, stay behind.
git init --quiet --bare origin.git
record() { git --git-dir="$folder/origin.git" -C "$project" --work-tree=. "$@"; }
record add --all
record -c user.name=ltrc -c user.email=ltrc@localhost commit --quiet --message "The working tree"
git clone --quiet origin.git source
source/scripts/check_lowest.sh source lowest.json &
lowest=$!

"${PYTHON:-python3}" -m venv venv
install --no-compile build
venv/bin/python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
install --no-compile dist/*.whl
venv/bin/python -P source/scripts/main_jobs.py >wheel.json
grep -q '"ratio": 0\.[89]' wheel.json
job="select town --budget 2 --epsilon 0.1 --runs 100 --json"
venv/bin/ltrc $job >job.json
(cd source && ../venv/bin/python -m ltrc $job) | cmp - job.json # The clone must not hide the wheel.
venv/bin/python -c "import importlib.resources as r, ltrc.tui.app; r.files('ltrc.tui').joinpath('app.tcss').read_text()"

if [ "$(uname -m)" = x86_64 ]; then
    opteron() { qemu-x86_64 -cpu Opteron_G5 venv/bin/python -P "$@" 2>qemu.log || { cat qemu.log >&2; exit 1; }; }
    opteron -m ltrc --version | grep "instructions: sse4.1"
    opteron source/scripts/main_jobs.py >opteron.json
    cmp wheel.json opteron.json
fi

wait "$lowest"
cmp wheel.json lowest.json
echo "All installs give the same results."
