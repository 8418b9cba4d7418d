import pytest
from rosbags.highlevel import AnyReader

from turret_guidance.cli.main import main


@pytest.fixture(scope="session")
def recorded(tmp_path_factory):
    """The folder of `sim --out`, for the paper's scenario at 20 Hz."""
    out = tmp_path_factory.mktemp("recorded")
    assert main(["sim", "--set=rate=20", f"--out={out}"]) == 0
    return out


@pytest.fixture
def messages(recorded):
    """Its messages as [topic, log time, message], read as another tool would."""
    with AnyReader([recorded / "bag"]) as reader:
        return [
            [c.topic, t, reader.deserialize(data, c.msgtype)] for c, t, data in reader.messages()
        ]
