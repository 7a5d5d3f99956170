import pytest

import ltrc


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="data.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def read(write):
    return lambda content, **options: ltrc.read_network(write(content), **options)


@pytest.fixture
def refusal(read, tmp_path):
    """The message with which a network is refused, after the file's name."""

    def refused(content, **options):
        with pytest.raises(ltrc.InputError) as caught:
            read(content, **options)
        message = str(caught.value)
        assert message.startswith(str(tmp_path / "data.txt")) and "\n" not in message
        return message.removeprefix(str(tmp_path / "data.txt")).lstrip(",: ")

    return refused


@pytest.fixture
def people():
    return ltrc.Network.from_edges([("ann", "bo"), ("cy", "dee")])
