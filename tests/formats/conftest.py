import pytest

import symrel as sr


@pytest.fixture
def file(tmp_path):
    """Write a file, by default with an extension that tells nothing."""

    def write(content, name="net.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(file):
    return lambda content, **options: sr.read(file(content), **options)


@pytest.fixture
def links(read):
    """Read, and give each link as "source|target|p"."""
    return lambda content, **options: [
        f"{link.source}|{link.target}|{link.p}" for link in read(content, **options).links
    ]


@pytest.fixture
def complaint(read):
    """The message with which a file fails to give a number."""

    def message(content, **options):
        with pytest.raises(sr.InputError) as caught:
            sr.probability(sr.connected(read(content, **options)))
        return str(caught.value)

    return message
