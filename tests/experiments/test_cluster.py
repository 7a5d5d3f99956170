"""Sweeps on a real scheduler and workers, each a process of its own on loopback."""

import os
import pickle
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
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
# What a machine runs before Dask, to seem to have other software.
WITHOUT_LTRC = "import sys; sys.modules['ltrc'] = None"
OTHER_DASK = "import distributed.versions; distributed.versions.version = lambda _: '2020.1.0'"


class Cluster:
    def __init__(self, folder, stack, prelude=WITHOUT_LTRC):
        self.folder, self.stack, self.file = folder, stack, folder / "scheduler.json"
        folder.mkdir()
        self.scheduler = self._start(prelude, "scheduler", "--port", "0")
        wait_until(self.file.exists, self.scheduler)
        self.client = stack.enter_context(distributed.Client(scheduler_file=self.file, set_as_default=False))
        self.address = self.client.scheduler.address

    def _start(self, prelude, role, *flags):
        program = f"{prelude}; from dask.__main__ import main; main()"
        command = [sys.executable, "-c", program, role, "--scheduler-file", self.file, *LOOPBACK, *flags]
        return self.own(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))

    def own(self, process):
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def add_worker(self, prelude="pass"):
        return self._start(
            prelude, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", self.folder
        )

    def deliveries(self):
        plugins = self.client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.worker_plugins))
        return [name for name in plugins if name.startswith("ltrc")]

    def is_as_found(self):
        return not self.deliveries() and not self.client.run_on_scheduler(
            lambda dask_scheduler: len(dask_scheduler.tasks)
        )

    def retire(self, worker):
        worker.kill()
        wait_until(lambda: not self.client.nthreads(), self.scheduler)


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    # By default Dask knocks for 30 s at a process that was killed.
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "2s")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    with ExitStack() as stack:
        yield Cluster(tmp_path / "cluster", stack)


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_unfit_workers_are_named_in_a_line_and_the_cluster_stays_as_it_was(cluster, tmp_path, capsys):
    keys = {"command": "audit", "network": "karate", "profiles": 2, "runs": 50, "probability": 0.05}
    expected, plan, out = swept(tmp_path, **keys), tmp_path / "plan.toml", tmp_path / "resumed"

    # It joins when the inputs are waiting for it, and must start all the same.
    process = cluster.own(start_sweep(plan, out, "--scheduler", cluster.address))
    assert "no workers yet" in process.stderr.readline()
    worker = cluster.add_worker(WITHOUT_LTRC)
    assert process.wait(120) == 2
    (message,) = process.stderr.read().splitlines()
    (address,) = cluster.client.nthreads()
    assert f"the worker {address} cannot load ltrc" in message
    wait_until(cluster.is_as_found, worker)
    cluster.retire(worker)

    worker = cluster.add_worker(OTHER_DASK)
    cluster.client.wait_for_workers(1, timeout=120)
    assert "has distributed 2020.1.0, but" in refusal(
        capsys, sweep(plan, out, "--scheduler", cluster.address)
    )
    assert cluster.is_as_found()
    cluster.retire(worker)

    cluster.add_worker()
    assert sweep(plan, out, "--scheduler", cluster.address) == 0
    assert tables_in(out) == tables_in(expected)


@pytest.mark.filterwarnings("ignore:Mismatched versions")
def test_a_scheduler_with_another_dask_is_named(tmp_path):
    with ExitStack() as stack:
        cluster, plan = Cluster(tmp_path / "cluster", stack, OTHER_DASK), write_plan(tmp_path, **SMALL)
        process = cluster.own(start_sweep(plan, tmp_path / "out", "--scheduler", cluster.address))
        assert process.wait(60) == 2
        assert "the scheduler has distributed 2020.1.0, but" in process.stderr.read()


@pytest.mark.slow
def test_a_frozen_worker_holds_up_no_stop_and_is_reported(cluster, tmp_path):
    worker, plan, out = (
        cluster.add_worker(),
        write_plan(tmp_path, **KEYS | {"profiles": 500}),
        tmp_path / "out",
    )
    process = cluster.own(start_sweep(plan, out, "--scheduler", cluster.address))
    wait_until(lambda: finished_jobs(out), process)
    worker.send_signal(signal.SIGSTOP)
    process.terminate()
    assert process.wait(60) == 130
    wait_until(cluster.is_as_found, worker)

    process = cluster.own(start_sweep(plan, out, "--scheduler", cluster.address))
    assert process.wait(60) == 1
    assert "a worker does not answer" in process.stderr.read()
    assert cluster.is_as_found()


@pytest.mark.parametrize("tasks", [1, 2])
def test_the_slurm_script_with_a_stand_in_for_srun(tmp_path, tasks):
    expected = swept(tmp_path, **SMALL)
    (srun := tmp_path / "srun").write_text('#!/bin/sh\nshift\nexec "$@" --host 127.0.0.1\n')
    srun.chmod(0o755)
    job = {
        "SLURM_NTASKS": str(tasks),
        "SLURM_CPUS_PER_TASK": "2",
        "SLURM_JOB_ID": "7",
        "DASK_HOST": "127.0.0.1",
    }
    job["PATH"] = os.pathsep.join(map(str, (tmp_path, Path(sys.executable).parent, os.environ["PATH"])))
    command = ["bash", Path(__file__).parents[2] / "examples/slurm.sh", "plan.toml", "job"]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | job, capture_output=True, text=True, timeout=120, check=False
    )
    assert done.returncode == 0, done.stderr
    assert ("Register worker" in done.stderr) == (tasks > 1)
    assert tables_in(tmp_path / "job") == tables_in(expected)
    assert not (tmp_path / "scheduler-7.json").exists()


def test_a_job_carries_no_network(tmp_path):
    job = PreparedSweep(read_plan(write_plan(tmp_path, **KEYS))).jobs[0]
    assert len(pickle.dumps(job)) < 4_000 < len(pickle.dumps(ltrc.read_network("town"))) / 10


def test_a_job_takes_one_thread_stops_with_its_sweep_and_refuses_another_version(monkeypatch):
    from ltrc.experiments import delivery

    worker = SimpleNamespace(address="w", plugins={"p": delivery.parcel("inputs")})
    monkeypatch.setattr(distributed, "get_worker", lambda: worker)
    monkeypatch.setattr(delivery, "run_job", lambda *arguments: arguments)
    order = delivery.order("job", "p")
    *arguments, cancel = pickle.loads(order)
    assert (arguments, cancel.is_set()) == (["job", "inputs", 1], False)
    worker.plugins.clear()
    assert cancel.is_set()
    monkeypatch.setattr(delivery, "__version__", "99")
    with pytest.raises(InputError, match="Install the same version"):
        pickle.loads(order)


def test_an_address_without_a_scheduler_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("ltrc.experiments.cluster._CONNECT_SECONDS", 0.2)
    plan = write_plan(tmp_path, **SMALL)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "", "absent.json", str(plan)):
            status = sweep(plan, tmp_path / "out", "--scheduler", address)
            assert "cannot reach a Dask scheduler" in refusal(capsys, status)
