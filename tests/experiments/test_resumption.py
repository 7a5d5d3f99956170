import errno
import fcntl
import json
import resource
import shutil
import signal

import pytest

from ltrc.experiments import pool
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

JOBS = 80
SHARED = SMALL | {"process": "ldr"}  # One job for each profile.


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """A plan, and the folder of its undisturbed sweep."""
    folder = tmp_path_factory.mktemp("whole")
    out = swept(folder, **SHARED | {"network": "town", "profiles": JOBS, "runs": 20, "weights": "random"})
    return folder / "plan.toml", out


@pytest.fixture
def jobs_run(monkeypatch):
    jobs, run_job = [], pool.run_job
    monkeypatch.setattr(pool, "run_job", lambda job, *rest: jobs.append(job) or run_job(job, *rest))
    return jobs


def default_signals():
    """A shell's background jobs, and so perhaps the tests, ignore Ctrl-C and hang-ups."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def test_a_sweep_that_is_stopped_again_and_again_ends_the_same(whole, tmp_path, jobs_run):
    (plan, expected), out, kept = whole, tmp_path / "out", 0
    for number in (signal.SIGINT, signal.SIGHUP, signal.SIGTERM, signal.SIGKILL):
        with start_sweep(plan, out, "--threads", "1", preexec_fn=default_signals) as process:
            wait_until(lambda: finished_jobs(out) > kept, process)  # noqa: B023
            process.send_signal(number)
            messages = process.stderr.read()
        assert process.returncode == (-number if number == signal.SIGKILL else 130)
        assert "Traceback" not in messages
        assert number == signal.SIGKILL or "The same command resumes" in messages
        kept = finished_jobs(out)
        assert kept < JOBS
        assert not (out / "results.csv").exists()
    assert sweep(plan, out) == 0
    assert len(jobs_run) == JOBS - kept
    assert tables_in(out) == tables_in(expected)


def test_a_full_disk_loses_only_the_line_being_written(tmp_path, monkeypatch, jobs_run):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # Or the limit would cut a cached module short.

    expected, plan, out = (
        swept(tmp_path, **SHARED | {"profiles": 9}),
        tmp_path / "plan.toml",
        tmp_path / "full",
    )
    jobs_run.clear()
    with start_sweep(plan, out, preexec_fn=limit_files) as process:
        messages = process.stderr.read()
    assert process.returncode == 1
    assert "journal.jsonl: cannot write the file" in messages.splitlines()[-1]
    assert (out / "journal.jsonl").stat().st_size == 5000
    kept = finished_jobs(out)
    assert sweep(plan, out) == 0
    assert 0 < len(jobs_run) == 9 - kept < 9
    assert tables_in(out) == tables_in(expected)


def test_a_disk_that_fills_at_the_very_end_costs_no_job(tmp_path, monkeypatch, capsys, jobs_run):
    def no_space(path, data):
        if path.name == "results.csv":
            raise OSError(errno.ENOSPC, "No space left on device")
        path.write_bytes(data)

    plan, out = write_plan(tmp_path, **SHARED), tmp_path / "out"
    with monkeypatch.context() as patch:
        patch.setattr("ltrc.io.files.output._replace", no_space)
        assert "No space left" in refusal(capsys, sweep(plan, out))
    assert not json.loads((out / "sweep.json").read_text())["finished"]
    assert (sweep(plan, out), len(jobs_run)) == (0, 3)


def test_damaged_lines_of_the_journal_are_run_again(whole, tmp_path, jobs_run):
    plan, expected = whole
    out = shutil.copytree(expected, tmp_path / "out")
    lines = (out / "journal.jsonl").read_bytes().splitlines(keepends=True)
    lines[3] = lines[3].replace(b'"active":', b'"active":1', 1)
    lines[8] = b"\0" * 100 + b"\n"
    lines[-1] = lines[-1][:-1]
    (out / "journal.jsonl").write_bytes(b"".join(lines))
    (out / "results.csv").unlink()
    for _ in range(2):
        assert (sweep(plan, out), len(jobs_run)) == (0, 3)
        assert tables_in(out) == tables_in(expected)


def test_a_second_writer_is_refused(whole, tmp_path, capsys):
    plan, out = whole[0], tmp_path / "out"
    with start_sweep(plan, out, "--threads", "1") as first:
        try:
            wait_until(lambda: finished_jobs(out), first)
            first.send_signal(signal.SIGSTOP)
            assert "another sweep is writing" in refusal(capsys, sweep(plan, out))
        finally:
            first.kill()


def test_a_file_system_without_locks_gets_a_notice(tmp_path, monkeypatch, capsys):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    swept(tmp_path, **SMALL)
    assert "has no locks" in capsys.readouterr().err


def test_another_plan_other_data_or_another_version_is_refused(tmp_path, capsys, monkeypatch):
    keys, links = SMALL | {"network": "links.txt"}, tmp_path / "links.txt"
    links.write_text("a b\nb c\n")
    out, plan = swept(tmp_path, **keys), tmp_path / "plan.toml"
    before = {file: file.read_bytes() for file in out.iterdir()}
    other = write_plan(tmp_path, "other.toml", **keys | {"runs": 51})
    assert "a different plan (it differs in runs)" in refusal(capsys, sweep(other, out))
    with monkeypatch.context() as patch:
        patch.setattr("ltrc.experiments.sweep.__version__", "99")
        assert "another version" in refusal(capsys, sweep(plan, out))
    links.write_text("a b\nc b\n")
    assert "links.txt has changed" in refusal(capsys, sweep(plan, out))
    assert {file: file.read_bytes() for file in out.iterdir()} == before


def test_comments_defaults_and_a_move_do_not_make_another_plan(tmp_path, jobs_run):
    (tmp_path / "old").mkdir()
    (tmp_path / "old/links.txt").write_text("a b\nb c\n")
    swept(tmp_path / "old", **SMALL | {"network": "links.txt"})
    plan = (tmp_path / "old").rename(tmp_path / "new") / "plan.toml"
    plan.write_text(f'# A comment.\nrule = "plurality"\n{plan.read_text()}')
    assert (sweep(plan, tmp_path / "new/out"), len(jobs_run)) == (0, 3)


def test_files_that_are_not_the_sweeps_are_left_alone(tmp_path, capsys):
    plan = write_plan(tmp_path, **SMALL)
    (tmp_path / "results.csv").write_text("mine")
    assert "results.csv but no sweep.json" in refusal(capsys, sweep(plan, tmp_path))
    assert "cannot write into this folder" in refusal(capsys, sweep(plan, tmp_path / "results.csv"))
    assert {file.name for file in tmp_path.iterdir()} == {"plan.toml", "results.csv"}
    assert (tmp_path / "results.csv").read_text() == "mine"
