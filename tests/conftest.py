import gc
import os
from pathlib import Path

import pytest


def pytest_collection_finish():
    """Scanning the imported libraries for garbage would take a tenth of the time."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test touches the user's cache or saved sessions."""
    home = tmp_path_factory.mktemp("home")
    for kind in ("CACHE", "STATE", "DATA"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture
def short_searches(monkeypatch):
    """An audit may spend seconds on a close call, however small the network."""
    monkeypatch.setattr("ltrc.analysis.resilience.confirmation._EXTRA_WORK", 3_000_000)
    monkeypatch.setattr("ltrc.analysis.resilience.flip_search._SWAPPING_WORK", 2_000_000)
    monkeypatch.setattr("ltrc.analysis.series._MOST_JUDGING_RUNS", 500)
    monkeypatch.setattr("ltrc.analysis.seats.choice._SWAPPING_WORK", 500_000)
    monkeypatch.setattr("ltrc.analysis.seats.prospects._RESPONSE_WORK", 400_000)
    monkeypatch.setattr("ltrc.analysis.racing._WORK", 500_000)


def folder_from(variable, purpose):
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to {purpose}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def named_networks():
    return folder_from("LTRC_DATA", "a folder with the four named networks")


@pytest.fixture(scope="session")
def corpus():
    return folder_from("LTRC_CORPUS", "a folder of public files, listed in its samples/expected.csv")
