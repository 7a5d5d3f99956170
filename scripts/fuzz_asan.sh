#!/bin/sh
# Fuzzes the edge-list parser under AddressSanitizer and UndefinedBehaviorSanitizer. Needs GCC, and a
# Python that has ltrc and Cython.
# Usage: [PYTHON=.venv/bin/python] scripts/fuzz_asan.sh [ROUNDS [SEED]]
set -eu
cd "$(dirname "$0")/.."
python=${PYTHON:-.venv/bin/python}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

"$python" -m cython -3 -X boundscheck=False,initializedcheck=False,wraparound=False,cdivision=True \
    ltrc/kernels/edges.pyx -o "$folder/edges.c"
headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
gcc -shared -fPIC -O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all \
    -I "$headers" -I ltrc/kernels "$folder/edges.c" -o "$folder/edges.so"

# Python's own allocator would hide an overrun, and its leaks at exit are not ours. -P keeps the source
# folder from shadowing an installed ltrc.
LD_PRELOAD=$(gcc -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
    OPENBLAS_NUM_THREADS=1 PYTHONPATH=tests \
    "$python" -P -m support.fuzzing "$folder/edges.so" "${1:-600}" "${2:-0}"
