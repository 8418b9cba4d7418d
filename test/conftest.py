import gc
import json
import os
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from test.support import read_messages
from turret_guidance.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words):
        """Status 2, nothing on standard output, and one line with all the words."""
        assert (self.status, self.out) == (2, ""), self
        assert len(self.err.splitlines()) == 1, self.err
        assert all(word in self.err for word in words), self.err
        return True


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def recorded(tmp_path_factory):
    """The folder of `sim --out`, for the paper's scenario at 20 Hz."""
    out = tmp_path_factory.mktemp("recorded")
    assert main(["sim", "--set=rate=20", f"--out={out}"]) == 0
    return out


@pytest.fixture
def messages(recorded):
    return read_messages(recorded / "bag")


def pytest_collection_modifyitems(items):
    """The installs are the longest tests, so they must not be left to the end."""
    items.sort(key=lambda item: item.get_closest_marker("install") is None)
    gc.freeze()  # The collector would otherwise go through every module and test, time and again.
