import json
import shutil
from pathlib import Path

import pytest

from ltrc.errors import InputError
from ltrc.spec.sweep_reader import read_sweep
from support.sweeps import SMALL, swept

SAMPLE = Path(__file__).parent / "format-1"


@pytest.mark.parametrize("name", ["", "results.csv", "sweep.json"])
def test_the_sample_of_format_1_opens(name):
    sweep = read_sweep(SAMPLE / name)
    assert sweep.varying == ("network", "alpha", "budget")
    assert (len(sweep.results.rows), len(sweep.profiles.rows)) == (8, 24)
    last = sweep.results.rows[-1]
    assert [last[key] for key in ("network", "alpha", "budget", "cell")] == ["=a_b 5% $x$.csv", "1", "2", "8"]
    margins = [row["margin"] for row in sweep.profiles.rows if row["cell"] == "8"]
    assert last["margin_mean"] == pytest.approx(sum(margins) / 3)


def test_no_column_of_format_1_is_dropped(tmp_path):
    old, new = read_sweep(SAMPLE), read_sweep(swept(tmp_path, **SMALL))
    assert set(old.results.columns) <= set(new.results.columns)
    assert set(old.profiles.columns) <= set(new.profiles.columns)
    assert set(old.manifest) <= set(new.manifest)


def changed(**changes):
    return lambda data: json.dumps(json.loads(data) | changes).encode()


@pytest.mark.parametrize(
    ("name", "damage", "expected"),
    [
        ("sweep.json", changed(format=3), "has format 3.*Upgrade"),
        ("sweep.json", changed(command="x"), "no sweeps of 'x'.*Upgrade"),
        ("sweep.json", changed(command="audit"), "no column"),
        ("sweep.json", changed(finished=False), "has not finished"),
        ("sweep.json", changed(kind="session"), "no record of a sweep"),
        ("sweep.json", lambda data: data[:50], "damaged"),
        ("sweep.json", None, "there is no sweep.json"),
        ("results.csv", None, "results.csv: cannot read"),
        ("results.csv", lambda data: data.replace(b",", b";"), "line 1: there is no column 'network'"),
        ("results.csv", lambda data: data[:-60], "line 9: the row is damaged"),
        ("results.csv", lambda data: data.partition(b"\n")[0], "no rows"),
        ("results.csv", lambda data: data.replace(b"karate", b"\xe9"), "UTF-8"),
        ("results.csv", lambda data: data.replace(b",profiles,", b",people,"), "no column 'profiles'"),
    ],
)
def test_a_damaged_sweep_is_refused(tmp_path, name, damage, expected):
    file = shutil.copytree(SAMPLE, tmp_path / "copy") / name
    data = file.read_bytes()
    file.unlink()
    if damage:
        file.write_bytes(damage(data))
    with pytest.raises(InputError, match=expected):
        read_sweep(file.parent)


def test_other_paths_are_refused():
    for path, expected in [(SAMPLE / "absent", "no such file"), (__file__, "not a sweep")]:
        with pytest.raises(InputError, match=expected):
            read_sweep(path)
