#!/bin/sh
# Installs the working tree outside the checkout, and checks that one selection comes out the same:
#   from a wheel built from the sdist;
#   from that wheel on an emulated Opteron, which has no AVX2 (needs qemu-user);
#   from a git URL, with a compiler that has no OpenMP and does not optimise.
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
install() { venv/bin/pip install --quiet --no-compile --disable-pip-version-check "$@"; }
job="select town --budget 5 --rule borda --weights random --epsilon 0.03 --runs 500 --threads 2 --json"

# Through git, so that ignored files, such as compiled kernels, stay behind.
git init --quiet --bare origin.git
record() { git --git-dir="$folder/origin.git" -C "$project" --work-tree=. "$@"; }
record add --all
record -c user.name=ltrc -c user.email=ltrc@localhost commit --quiet --message "The working tree"
git clone --quiet origin.git source
"${PYTHON:-python3}" -m venv venv
install build
venv/bin/python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
install dist/*.whl
venv/bin/ltrc --version | grep "(threads: "
venv/bin/ltrc $job >wheel.json
grep -q '"ratio": 0\.[89]' wheel.json
(cd source && ../venv/bin/python -m ltrc $job) | cmp - wheel.json # The clone must not hide the wheel.
venv/bin/python -c "import importlib.resources as r, ltrc.tui.app; r.files('ltrc.tui').joinpath('app.tcss').read_text()"

if [ "$(uname -m)" = x86_64 ]; then
    opteron() { qemu-x86_64 -cpu Opteron_G5 venv/bin/python -m ltrc "$@" 2>qemu.log || { cat qemu.log >&2; exit 1; }; }
    opteron --version | grep "instructions: sse4.1"
    opteron $job >opteron.json
    cmp wheel.json opteron.json
fi

cat >cc-without-openmp <<'SCRIPT'
#!/bin/sh
case "$*" in *-fopenmp*) exit 1 ;; esac
exec cc "$@" -O0
SCRIPT
chmod +x cc-without-openmp
CC="$folder/cc-without-openmp" install --force-reinstall --no-deps --no-cache-dir "git+file://$folder/source"
venv/bin/ltrc $job | cmp - wheel.json
echo "All installs give the same selection."
