#!/bin/sh
# Builds and installs a clone from its git URL, with the lowest declared version of every dependency. It then
# runs the main jobs, whose output goes to FILE, and tests that use each dependency, the app and a cluster.
# Usage: scripts/check_lowest.sh CLONE FILE
set -eu
source=$(cd "$1" && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
exec 3>"$2"
cd "$folder"
"${PYTHON:-python3}" -m venv venv
install() { venv/bin/pip install --quiet --no-compile --disable-pip-version-check "$@"; }

venv/bin/python - "$source/pyproject.toml" >lowest.txt <<'PYTHON'
import re, sys, tomllib

with open(sys.argv[1], "rb") as file:
    declared = tomllib.load(file)
extras = declared["project"]["optional-dependencies"]
wanted = [*declared["build-system"]["requires"], *declared["project"]["dependencies"]]
wanted += [one for name in extras.keys() - {"bench", "dev"} for one in extras[name] if not one.startswith("ltrc[")]
for requirement in wanted:
    print("==".join(re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()))
PYTHON
install --requirement lowest.txt "pytest<9" openpyxl

# Without optimisation the kernels compile sooner, and must still give the same results.
printf '#!/bin/sh\nexec cc "$@" -O0\n' >cc-unoptimised
chmod +x cc-unoptimised
CC="$folder/cc-unoptimised" install --no-build-isolation --no-cache-dir --constraint lowest.txt "git+file://$source"
venv/bin/python -P "$source/scripts/main_jobs.py" >&3

cp -r "$source/tests" "$source/examples" "$source/pyproject.toml" .
venv/bin/pytest -q \
    tests/tui/test_flows.py::test_every_analysis_equals_the_command_that_it_shows \
    tests/experiments/test_cluster.py::test_two_workers_give_the_local_results_also_when_one_is_killed \
    tests/experiments/test_plot.py::test_each_format_is_written_the_same_every_time \
    tests/io/test_named.py::test_a_network_is_downloaded_once_into_the_cache \
    tests/io/test_workbooks.py::test_every_kind_of_workbook \
    tests/sharing/test_results.py::test_the_example_notebook
