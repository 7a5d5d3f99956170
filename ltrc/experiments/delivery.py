"""How a sweep's inputs and jobs reach a Dask worker.

Both travel as bytes in wrappers that need no ltrc. So a machine without it fails a job, which can be
explained, and neither the scheduler nor a worker that is starting.
"""

import pickle
import threading
from dataclasses import dataclass
from typing import Any

import distributed

from ltrc import __version__
from ltrc.errors import InputError
from ltrc.experiments.inputs import Inputs
from ltrc.experiments.jobs import Job, Record, run_job

_dask: Any = distributed  # Its functions have no annotations.
_UNPACKING = threading.Lock()


def parcel(inputs: Inputs) -> Any:
    """The scheduler hands a plugin to each worker once, also to one that joins later."""
    plugin = _dask.WorkerPlugin()
    plugin.inputs = pickle.dumps(inputs, pickle.HIGHEST_PROTOCOL)
    return plugin


@dataclass(frozen=True)
class _Order:
    job: Job
    name: str

    def __reduce__(self) -> tuple[Any, ...]:
        return run_delivered, (pickle.dumps(self.job), self.name, __version__)


def order(job: Job, name: str) -> bytes:
    """What `pickle.loads` on a worker turns into the job's record, by running it."""
    return pickle.dumps(_Order(job, name))


@dataclass(frozen=True)
class _Withdrawal:
    """A cancel event that is set once the parcel has left the worker."""

    plugins: dict[str, Any]
    name: str
    plugin: object

    def is_set(self) -> bool:
        return self.plugins.get(self.name) is not self.plugin


def run_delivered(job: bytes, name: str, version: str) -> Record:
    """Each job takes one of a worker's threads, and uses no more."""
    worker = _dask.get_worker()
    if version != __version__:
        raise InputError(
            f"the worker {worker.address} has ltrc {__version__}, not {version}. "
            "Install the same version everywhere."
        )
    plugin = worker.plugins[name]
    with _UNPACKING:
        if isinstance(plugin.inputs, bytes):
            plugin.inputs = pickle.loads(plugin.inputs)
    return run_job(pickle.loads(job), plugin.inputs, 1, _Withdrawal(worker.plugins, name, plugin))
