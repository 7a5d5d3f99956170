"""The command line, run in this process."""

import json
import shlex

from ltrc.cli.main import main


def run(capsys, line):
    """Exit status, standard output and standard error."""
    status = main(shlex.split(line))
    return status, *capsys.readouterr()


def document_of(capsys, line):
    status, out, err = run(capsys, f"{line} --json")
    assert status == 0, err
    return json.loads(out)
