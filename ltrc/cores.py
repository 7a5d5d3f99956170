"""How many threads to use."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

from ltrc.errors import whole_number

MOST_THREADS = 1024


def thread_count(threads: int | None = None) -> int:
    """`threads` if given, else the cores that affinity, container quota and OMP_NUM_THREADS all allow."""
    if threads is not None:
        return whole_number("threads", threads, 1, MOST_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits = [cores, *quotas(Path("/sys/fs/cgroup"), Path("/proc/self/cgroup"))]
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if asked.isdecimal() and int(asked) > 0:
        limits.append(int(asked))
    return min(limits)


def quotas(root: Path, membership: Path) -> Iterator[int]:
    """The CPU quota, in cores, of each control group (version 1 or 2) that holds this process."""
    groups = {Path(line.split(":", 2)[-1].lstrip("/")) for line in _read(membership).splitlines()}
    for group in {Path(), *groups, *(parent for own in groups for parent in own.parents)}:
        old = root / "cpu" / group
        for text in (
            _read(root / group / "cpu.max"),
            f"{_read(old / 'cpu.cfs_quota_us')} {_read(old / 'cpu.cfs_period_us')}",
        ):
            numbers = [int(word) for word in text.split() if word.isdecimal()]
            if len(numbers) == 2 and all(numbers):
                yield math.ceil(numbers[0] / numbers[1])


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
