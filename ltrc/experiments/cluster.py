"""RunSeries jobs on a Dask cluster. Each job takes one of a worker's threads, and uses no more."""

import hashlib
import json
import logging
import socket
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import dask
import distributed
from dask.utils import parse_timedelta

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
    with _no_logs(), _connect(address) as client, _plain_failures(client, address):
        try:
            client.register_plugin(Delivery(inputs), name=name)
            if not client.nthreads():
                note("The scheduler has no workers yet. The sweep starts when one joins.")
            yield lambda job: client.submit(sweep_job, job, name, pure=False)
        finally:
            # This stops the running jobs, and closing the client drops the others.
            if client.status == "running":
                with suppress(Exception):  # The scheduler may be gone, and the first failure says more.
                    client.unregister_worker_plugin(name)


@contextmanager
def _no_logs() -> Iterator[None]:
    """Dask logs the tracebacks of failures that also reach us as exceptions."""
    before = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        yield
    finally:
        logging.disable(before)


def _connect(address: str) -> Any:
    patience = min(_CONNECT_SECONDS, parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")))
    try:
        found = json.loads(Path(address).read_bytes())["address"] if Path(address).is_file() else address
        if not str(found).rpartition(":")[2].isdecimal():
            raise ValueError("it is no file, and has no port")
        return _dask.Client(str(found), timeout=patience, set_as_default=False)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {quoted(address)} ({printable(error)}). Give the address that "
            "'dask scheduler' prints, like tcp://HOST:8786, or its --scheduler-file.",
            "scheduler",
        ) from None


@contextmanager
def _plain_failures(client: Any, address: str) -> Iterator[None]:
    try:
        yield
    except _dask.KilledWorker:
        raise OSError("one job ended several workers in a row. Give them more memory.") from None
    except ImportError as error:
        raise InputError(f"the cluster cannot load ltrc ({error}). Install it on every machine.") from None
    except (CancelledError, OSError, _dask.client.ClosedClientError) as error:
        if client.status == "running" and not isinstance(error, CancelledError | _dask.comm.CommClosedError):
            raise
        raise OSError(f"lost the scheduler at {quoted(address)}. Start it again.") from None
