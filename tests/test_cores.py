import ctypes.util
import os
import subprocess
import sys
from pathlib import Path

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
        ({"cpu/set/cpu.cfs_quota_us": "50000", "cpu/set/cpu.cfs_period_us": "100000"}, []),
        ({"set/cpu.max": "100000 100000", "job/own/cpu.max": "100000 100000"}, []),
        ({"cpu/job/step/cpu.cfs_quota_us": "50000", "cpu/job/step/cpu.cfs_period_us": "100000"}, []),
        ({"cpu,cpuacct/job/own/cpu.cfs_quota_us": "4", "cpu,cpuacct/job/own/cpu.cfs_period_us": "1"}, [4]),
    ],
)
def test_container_quotas_are_read(tmp_path, files, expected):
    for name, text in (files | {"membership": "0::/job/step\n3:cpuset:/set\n4:cpu,cpuacct:/job/own"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert sorted(cores.quotas(tmp_path, tmp_path / "membership")) == expected


@pytest.mark.parametrize(
    ("affinity", "quota", "variable", "expected"),
    [(8, 16, "", 8), (8, 3, "junk", 3), (8, 16, "2,1", 2), (8, 16, "64", 8)],
)
@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"])
def test_the_tightest_limit_holds(monkeypatch, name, affinity, quota, variable, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(affinity)), raising=False)
    monkeypatch.setattr(cores, "quotas", lambda *_: [quota])
    monkeypatch.setattr(os, "environ", {name: variable})
    assert (cores.thread_count(), cores.thread_count(40)) == (expected, 40)


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
SIMULATION = """
import os, ltrc
network = ltrc.read_network("karate")
scenario = ltrc.Scenario(network, ltrc.random_profile(network))
def margin(threads):
    return ltrc.simulate(scenario, [0], runs=2000, threads=threads).margin
def threads_alive():
    return os.listdir("/proc/self/task")
"""


def output_of(program, **variables):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | variables
    command = [sys.executable, "-c", program]
    return subprocess.run(
        command, env=environment, stdout=subprocess.PIPE, text=True, timeout=60, check=True
    ).stdout


@on_linux
def test_the_affinity_variables_of_openmp_pin_no_thread():
    cpus = os.sched_getaffinity(0)
    program = "margin(2); print([sorted(os.sched_getaffinity(int(one))) for one in threads_alive()])"
    variables = {"OMP_PROC_BIND": "true", "OMP_PLACES": "cores", "GOMP_CPU_AFFINITY": str(min(cpus))}
    assert output_of(SIMULATION + program, **variables) == f"{[sorted(cpus)] * 2}\n"


@on_linux
@pytest.mark.skipif(not ctypes.util.find_library("gomp"), reason="needs GNU OpenMP")
def test_a_forked_child_has_threads_although_its_parent_used_openmp():
    program = """
import ctypes, ctypes.util, signal
gomp = ctypes.CDLL(ctypes.util.find_library("gomp"))
gomp.GOMP_parallel(ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None), None, 2, 0)
for threads in (1, 3):
    expected = margin(threads)
    if not os.fork():
        signal.alarm(30)
        print(margin(3) == expected, len(threads_alive()), flush=True)
        os._exit(0)
    os.wait()
"""
    assert output_of(SIMULATION + program) == "True 3\n" * 2


@on_linux
def test_threads_that_the_system_refuses_are_done_without():
    program = """
import resource
expected = margin(1)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (40 << 20),) * 2)
print(margin(200) == expected, len(threads_alive()) < 200)
"""
    assert output_of(SIMULATION + program) == "True True\n"


@on_linux
def test_a_threads_memory_stays_untouched_until_it_is_used():
    from ltrc.kernels.team import untouched

    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    before, blocks = resident(), [untouched(1 << 20) for _ in range(64)]
    assert resident() - before < 8 << 20
    assert not any(block.any() for block in blocks)


def test_the_speed_up_is_printed_for_each_thread_count():
    command = [sys.executable, "-m", "benchmarks.threads", "--voters", "200", "--threads", "3"]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[1], text=True).splitlines()
    assert [line.split()[1] for line in printed[-3:]] == ["1", "2", "3"]
    assert printed[-3].count("1.00x") == 3
