import errno
import os

import pytest

import ltrc
from ltrc.io.files.output import csv_text, write_atomically


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def fail(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "result", "old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(ltrc.InputError, match="No space"):
        write_atomically(tmp_path / "result", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_link_and_the_permissions_survive(tmp_path):
    (tmp_path / "file").touch(0o600)
    (tmp_path / "link").symlink_to("file")
    write_atomically(tmp_path / "link", "new")
    assert ((tmp_path / "file").read_text(), (tmp_path / "file").stat().st_mode & 0o777) == ("new", 0o600)


def test_only_text_is_guarded_against_spreadsheets():
    assert csv_text(["a"], [["=1+1"], [" @x"], [-1.5], ["x,y"]]) == "a\n'=1+1\n' @x\n-1.5\n\"x,y\"\n"
