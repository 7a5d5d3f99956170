"""Runs jobs on a Dask cluster. Each job takes one of a worker's threads, and uses no more."""

import hashlib
import logging
import socket
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import distributed

from ltrc import __version__
from ltrc.errors import InputError
from ltrc.experiments.inputs import Inputs
from ltrc.experiments.jobs import Job, Record, run_job
from ltrc.experiments.pool import Submit
from ltrc.text import printable, quoted

_CONNECT_SECONDS = 10
_dask: Any = distributed  # Its functions have no annotations.


class Delivery(distributed.WorkerPlugin):
    """A sweep's inputs. The scheduler hands a plugin to each worker once, also to one that joins later."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.version = inputs, __version__

    def setup(self, worker: object) -> None:
        self.stop = threading.Event()

    def teardown(self, worker: object) -> None:
        self.stop.set()


def sweep_job(job: Job, name: str) -> Record:
    worker = _dask.get_worker()
    delivery = worker.plugins[name]
    if delivery.version != __version__:
        raise InputError(
            f"the worker {worker.address} has ltrc {__version__}, not {delivery.version}. "
            "Install the same version everywhere."
        )
    return run_job(job, delivery.inputs, 1, delivery.stop)


@contextmanager
def cluster_pool(
    address: str, inputs: Inputs, folder: Path, note: Callable[[str], object]
) -> Iterator[Submit]:
    # Named after the folder, so that resuming replaces what a killed sweep left on the cluster.
    name = "ltrc-" + hashlib.sha256(repr((socket.gethostname(), folder.resolve())).encode()).hexdigest()[:16]
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Failures reach us as exceptions.
    with _connect(address) as client, _plain_failures(address):
        try:
            client.register_plugin(Delivery(inputs), name=name)
            if not client.nthreads():
                note("The scheduler has no workers yet. The sweep starts when one joins.")
            executor = client.get_executor(pure=False)
            yield lambda job: executor.submit(sweep_job, job, name)
        finally:
            if client.status == "running":
                with suppress(Exception):  # The scheduler may be gone, and the first failure says more.
                    client.cancel([_dask.Future(key, client) for key in list(client.futures)])
                    client.unregister_worker_plugin(name)


def _connect(address: str) -> Any:
    where = {"scheduler_file" if Path(address).is_file() else "address": address}
    try:
        if "address" in where and not address.rpartition(":")[2].isdecimal():
            raise ValueError("no such file, and no port")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ResourceWarning)
            return _dask.Client(**where, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {quoted(address)} ({printable(error)}). Give the address that "
            "'dask scheduler' prints, like tcp://HOST:8786, or its --scheduler-file.",
            "scheduler",
        ) from None


@contextmanager
def _plain_failures(address: str) -> Iterator[None]:
    try:
        yield
    except _dask.KilledWorker:
        raise OSError("one job ended several workers in a row. Give them more memory.") from None
    except ImportError as error:
        raise InputError(f"the cluster cannot load ltrc ({error}). Install it on every machine.") from None
    except (CancelledError, _dask.comm.CommClosedError, _dask.client.ClosedClientError):
        raise OSError(f"lost the scheduler at {quoted(address)}. Start it again.") from None
