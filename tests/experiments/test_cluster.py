"""Sweeps on a real scheduler and workers, each a process of its own on loopback."""

import pickle
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

import ltrc
from ltrc.errors import InputError
from ltrc.experiments.plan import read_plan
from ltrc.experiments.sweep import PreparedSweep
from ltrc.io.networks.catalogue import TOWN
from support.sweeps import (
    SMALL,
    finished_jobs,
    refusal,
    start_sweep,
    sweep,
    swept,
    tables_in,
    wait_until,
    write_plan,
)

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
KEYS = SMALL | {"network": "town", "weights": "random", "profiles": 60, "runs": 20}


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack, self.file = folder, stack, folder / "scheduler.json"
        folder.mkdir()
        self.scheduler = self._start("scheduler", "--port", "0")
        wait_until(self.file.exists, self.scheduler)
        self.client = stack.enter_context(distributed.Client(scheduler_file=self.file, set_as_default=False))
        self.address = self.client.scheduler.address

    def _start(self, role, *flags):
        command = [sys.executable, "-m", "dask", role, "--scheduler-file", self.file, *LOOPBACK, *flags]
        return self.own(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))

    def own(self, process):
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def add_worker(self):
        return self._start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", self.folder)

    def deliveries(self):
        plugins = self.client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.worker_plugins))
        return [name for name in plugins if name.startswith("ltrc")]


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    # By default Dask knocks for 30 s at a process that was killed.
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "2s")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    with ExitStack() as stack:
        yield Cluster(tmp_path / "cluster", stack)


def test_two_workers_give_the_local_results_also_when_one_is_killed(cluster, tmp_path, monkeypatch):
    links, votes = tmp_path / "links.txt", tmp_path / "votes.csv"
    links.write_bytes(TOWN.read_bytes())
    voters = enumerate(ltrc.read_network("town").labels)
    votes.write_text("voter,1,2\n" + "".join(f"{voter},{'X,Y' if n % 2 else 'Y,X'}\n" for n, voter in voters))
    plan = write_plan(tmp_path, **KEYS | {"network": "links.txt"})
    plan.write_text(f'{plan.read_text()}[[grid]]\n[[grid]]\nrankings = "votes.csv"\nprofiles = 4\n')
    assert sweep(plan, tmp_path / "local") == 0

    # The workers join late, when the files are gone: they can have the inputs only from the scheduler.
    out = tmp_path / "killed"
    process = cluster.own(start_sweep(plan, out, "--scheduler", cluster.address))
    assert "no workers yet" in process.stderr.readline()
    links.rename(tmp_path / "links.away")
    votes.rename(tmp_path / "votes.away")
    process.send_signal(signal.SIGSTOP)
    workers = [cluster.add_worker(), cluster.add_worker()]
    cluster.client.wait_for_workers(2, timeout=120)
    process.send_signal(signal.SIGCONT)
    wait_until(lambda: finished_jobs(out) and all(cluster.client.processing().values()), process)
    workers[0].kill()
    assert finished_jobs(out) < 64
    assert process.wait(120) == 0, process.stderr.read()
    assert tables_in(out) == tables_in(tmp_path / "local")
    assert not cluster.deliveries()

    # Undisturbed, by the scheduler's file. The network leaves this process once.
    (tmp_path / "links.away").rename(links)
    (tmp_path / "votes.away").rename(votes)
    sent, reduce = [], ltrc.Network.__reduce__
    monkeypatch.setattr(ltrc.Network, "__reduce__", lambda network: sent.append(network) or reduce(network))
    assert sweep(plan, tmp_path / "calm", "--scheduler", str(cluster.file)) == 0
    assert tables_in(tmp_path / "calm") == tables_in(tmp_path / "local")
    assert len(sent) == 1


def test_a_stopped_sweep_frees_the_cluster_and_a_lost_cluster_loses_nothing(cluster, tmp_path):
    cluster.add_worker()
    expected, plan, out = swept(tmp_path, **KEYS), tmp_path / "plan.toml", tmp_path / "resumed"

    process = cluster.own(start_sweep(plan, out, "--scheduler", cluster.address))
    wait_until(lambda: finished_jobs(out) and cluster.deliveries(), process)
    process.terminate()
    assert process.wait(120) == 130
    assert not cluster.deliveries()

    kept = finished_jobs(out)
    process = cluster.own(start_sweep(plan, out, "--scheduler", cluster.address))
    wait_until(lambda: finished_jobs(out) > kept, process)
    cluster.client.close()
    cluster.scheduler.kill()
    assert process.wait(120) == 1
    messages = process.stderr.read()
    assert "lost the scheduler" in messages.splitlines()[-1]
    assert "Traceback" not in messages, messages

    assert sweep(plan, out) == 0
    assert tables_in(out) == tables_in(expected)


def test_a_job_carries_no_network(tmp_path):
    job = PreparedSweep(read_plan(write_plan(tmp_path, **KEYS))).jobs[0]
    assert len(pickle.dumps(job)) < 4_000 < len(pickle.dumps(ltrc.read_network("town"))) / 10


def test_a_job_takes_one_thread_and_refuses_another_version(monkeypatch):
    from ltrc.experiments import cluster

    delivery = cluster.Delivery(None)
    delivery.setup(None)
    monkeypatch.setattr(
        distributed, "get_worker", lambda: SimpleNamespace(address="w", plugins={"p": delivery})
    )
    monkeypatch.setattr(cluster, "run_job", lambda job, inputs, threads, cancel: threads)
    assert cluster.sweep_job(None, "p") == 1
    delivery.version = "99"
    with pytest.raises(InputError, match="Install the same version"):
        cluster.sweep_job(None, "p")


def test_an_address_without_a_scheduler_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("ltrc.experiments.cluster._CONNECT_SECONDS", 0.2)
    plan = write_plan(tmp_path, **SMALL)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "", "absent.json", str(plan)):
            status = sweep(plan, tmp_path / "out", "--scheduler", address)
            assert "cannot reach a Dask scheduler" in refusal(capsys, status)
