"""How many threads to use."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

from ltrc.errors import whole_number

MOST_THREADS = 1024
_NEW_FILES: tuple[str, ...] = ("cpu.max",)
_OLD_FILES: tuple[str, ...] = ("cpu.cfs_quota_us", "cpu.cfs_period_us")


def thread_count(threads: int | None = None) -> int:
    """`threads` if given, else the cores that affinity, quotas and the job's variables all allow."""
    if threads is not None:
        return whole_number("threads", threads, 1, MOST_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits = [cores, *quotas(Path("/sys/fs/cgroup"), Path("/proc/self/cgroup"))]
    for variable in ("OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"):
        asked = os.environ.get(variable, "").partition(",")[0].strip()
        if asked.isdecimal() and len(asked) < 10 and int(asked) > 0:
            limits.append(int(asked))
    return min(*limits, MOST_THREADS)


def quotas(root: Path, membership: Path) -> Iterator[int]:
    """The CPU quota, in cores, of each control group (version 1 or 2) that holds this process."""
    for folder, files in _groups(root, membership):
        words = " ".join(_read(folder / file) for file in files).split()
        numbers = [int(word) for word in words if word.isdecimal()]
        if len(numbers) == 2 and all(numbers):
            yield math.ceil(numbers[0] / numbers[1])


def _groups(root: Path, membership: Path) -> set[tuple[Path, tuple[str, ...]]]:
    """Each folder that can limit this process, with its files. Under version 1 each controller has a path."""
    groups = {(root, _NEW_FILES), (root / "cpu", _OLD_FILES)}
    for line in _read(membership).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        own = Path(path.lstrip("/"))
        if ".." in own.parts or (controllers and "cpu" not in controllers.split(",")):
            continue
        # The name cpu is usually a link to the folder of all the controllers that are mounted with it.
        mount = root / "cpu" if controllers and os.path.isdir(root / "cpu") else root / controllers  # noqa: PTH112
        groups |= {
            (mount / group, _OLD_FILES if controllers else _NEW_FILES) for group in (own, *own.parents)
        }
    return groups


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
