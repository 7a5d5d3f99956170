"""Runs jobs on a Dask cluster, leaves it as it was, and says in a line what is wrong with it."""

import asyncio
import hashlib
import json
import logging
import pickle
import pkgutil
import socket
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import dask
import distributed
from dask.utils import parse_timedelta

from ltrc import __version__
from ltrc.errors import InputError
from ltrc.experiments.delivery import order, parcel
from ltrc.experiments.inputs import Inputs
from ltrc.experiments.pool import Submit
from ltrc.text import printable, quoted

_CONNECT_SECONDS = 10
_PARTING_SECONDS = 3  # For each question after a failure, when a frozen machine may never answer.
_dask: Any = distributed  # Its functions have no annotations.


class _SilentWorker(OSError):
    pass


@contextmanager
def cluster_pool(
    address: str, inputs: Inputs, folder: Path, note: Callable[[str], object]
) -> Iterator[Submit]:
    # Named after the folder, so that resuming replaces what a killed sweep left on the cluster.
    name = "ltrc-" + hashlib.sha256(repr((socket.gethostname(), folder.resolve())).encode()).hexdigest()[:16]
    with _no_logs(), _connect(address) as client:
        try:
            with _plain_failures(client, address):
                _refuse_other_dask(_worker_versions(client, _dask_patience()))
                client.register_plugin(parcel(inputs), name=name)
                if not client.nthreads():
                    note("The scheduler has no workers yet. The sweep starts when one joins.")
                yield lambda job: client.submit(
                    pickle.loads, order(job, name), key=f"ltrc-{uuid.uuid4().hex}"
                )
        finally:
            # This stops the running jobs, and closing the client drops the others. The scheduler forgets
            # the parcel before it tells the workers, so there is no need to wait for all of them.
            with suppress(Exception):  # The scheduler may be gone, and the first failure says more.
                _ask(client, client.scheduler.unregister_worker_plugin, name=name)


def _ask(
    client: Any,
    question: Callable[..., Any],
    *arguments: object,
    seconds: float = _PARTING_SECONDS,
    **keywords: object,
) -> Any:
    """Dask itself would wait for a frozen machine for ever."""
    if client.status != "running":
        raise OSError("the client is closed")
    return client.sync(question, *arguments, **keywords, callback_timeout=seconds)


def _dask_patience() -> float:
    return float(parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")))


def _worker_versions(client: Any, seconds: float) -> Any:
    try:
        return _ask(
            client, client.scheduler.broadcast, msg={"op": "versions"}, on_error="ignore", seconds=seconds
        )
    except TimeoutError:
        raise _SilentWorker(f"within {seconds:g} seconds") from None


@contextmanager
def _no_logs() -> Iterator[None]:
    """Dask logs the tracebacks of failures that also reach us as exceptions, and warns of any version."""
    before = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", _dask.versions.VersionMismatchWarning)
            yield
    finally:
        logging.disable(before)


def _connect(address: str) -> Any:
    patience = min(_CONNECT_SECONDS, _dask_patience())
    try:
        found = json.loads(Path(address).read_bytes())["address"] if Path(address).is_file() else address
        if not str(found).rpartition(":")[2].isdecimal():
            raise ValueError("it is no file, and has no port")
        # Before there is a client, whose greeting another version may not understand. The caller's own
        # thread may be running an event loop, as in a notebook.
        with ThreadPoolExecutor(1) as thread:
            asking = asyncio.wait_for(_scheduler_versions(str(found), patience), 2 * patience)
            _refuse_other_dask({"": thread.submit(asyncio.run, asking).result()})
        return _dask.Client(str(found), timeout=patience, set_as_default=False)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {quoted(address)} ({printable(error) or 'no answer'}). "
            "Give the address that 'dask scheduler' prints, like tcp://HOST:8786, or its --scheduler-file.",
            "scheduler",
        ) from None


async def _scheduler_versions(address: str, patience: float) -> Any:
    security = _dask.Security().get_connection_args("client")
    async with _dask.rpc(address, timeout=patience, connection_args=security) as scheduler:
        return await scheduler.versions()


def _refuse_other_dask(machines: Mapping[str, Any]) -> None:
    """By a worker's address, or "" for the scheduler: what `versions` returns there."""
    own = _dask.versions.get_versions()["packages"]
    for address, versions in machines.items():
        for package in ("distributed", "dask"):
            if (theirs := versions["packages"].get(package)) != (ours := own[package]):
                machine = f"worker {address}" if address else "scheduler"
                raise InputError(
                    printable(
                        f"the {machine} has {package} {theirs}, but this machine has {ours}. "
                        "Install the same version of Dask everywhere."
                    )
                )


def _refuse_other_ltrc(workers: Mapping[str, object]) -> None:
    """By address: its version of ltrc, or the error of importing it."""
    for address, found in workers.items():
        if found != __version__:
            fault = f"has ltrc {found}" if isinstance(found, str) else f"cannot load ltrc ({found})"
            raise InputError(
                printable(f"the worker {address} {fault}. Install ltrc {__version__} for every worker.")
            )


def _blame_workers(client: Any) -> None:
    """Raises an InputError if a worker's software is at fault. It may have joined after the start."""
    try:
        _refuse_other_dask(_worker_versions(client, _PARTING_SECONDS))
        version = "ltrc.experiments.delivery:__version__"
        _refuse_other_ltrc(_ask(client, client.run, pkgutil.resolve_name, version, on_error="return"))
    except InputError as error:
        raise error from None
    except Exception:  # The first failure says more.
        return


@contextmanager
def _plain_failures(client: Any, address: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (CancelledError, OSError, _dask.client.ClosedClientError) as error:
        try:
            _ask(client, client.scheduler.identity)
        except (OSError, CancelledError, RuntimeError):
            raise OSError(f"lost the scheduler at {quoted(address)}. Start it again.") from None
        if isinstance(error, CancelledError):
            raise OSError("the cluster cancelled the jobs, as it does on a restart.") from None
        if isinstance(error, _SilentWorker | _dask.comm.CommClosedError) or str(error).startswith(
            "Timed out"
        ):
            raise OSError(f"a worker does not answer ({printable(error)}). End or restart it.") from None
        raise
    except Exception as error:
        _blame_workers(client)
        if isinstance(error, _dask.KilledWorker):
            raise OSError("one job ended several workers in a row. Give them more memory.") from None
        if isinstance(error, ImportError):
            raise InputError(f"a worker cannot load ltrc ({error}). Install it for every worker.") from None
        raise
