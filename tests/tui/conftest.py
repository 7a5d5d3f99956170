import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def village(tmp_path, monkeypatch):
    """Each test works in a copy of the sample: a synthetic network, its ballots and a session of format 1."""
    folder = shutil.copytree(Path(__file__).parent / "sample", tmp_path / "village")
    monkeypatch.chdir(folder)
    return folder
