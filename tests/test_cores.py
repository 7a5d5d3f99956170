import os

import pytest

from ltrc import cores


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"cpu.max": "max 100000"}, []),
        ({"cpu.max": "150000 100000"}, [2]),
        ({"job/cpu.max": "800000 100000", "job/step/cpu.max": "300000 100000"}, [3, 8]),
        ({"cpu/job/cpu.cfs_quota_us": "50000", "cpu/job/cpu.cfs_period_us": "100000"}, [1]),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, []),
    ],
)
def test_container_quotas_are_read(tmp_path, files, expected):
    for name, text in (files | {"membership": "0::/job/step"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert sorted(cores.quotas(tmp_path, tmp_path / "membership")) == expected


@pytest.mark.parametrize(
    ("affinity", "quota", "variable", "expected"),
    [(8, 16, "", 8), (8, 3, "junk", 3), (8, 16, "2,1", 2), (8, 16, "64", 8)],
)
def test_the_tightest_limit_holds(monkeypatch, affinity, quota, variable, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(affinity)), raising=False)
    monkeypatch.setattr(cores, "quotas", lambda *_: [quota])
    monkeypatch.setenv("OMP_NUM_THREADS", variable)
    assert (cores.thread_count(), cores.thread_count(40)) == (expected, 40)
