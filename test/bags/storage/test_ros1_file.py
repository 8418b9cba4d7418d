import pytest

from test.bags.making import read_walk, walk, write_ros1
from test.support import FIXTURES


def test_joint_states_with_the_old_header(cli):
    result = cli("replay", FIXTURES / "bags" / "old_header.bag", "--scenario=rover", "--json").json
    assert (result["captured"], result["warnings"]) == (True, [])


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda text: text.replace("std_msgs/Header", "roslib/Header"),
        lambda text: text.partition("===")[0],
        lambda text: "",
        lambda text: "}{",
    ],
)
def test_an_old_or_unusable_definition(tmp_path, rewrite):
    path = write_ros1(tmp_path / "a.bag", walk(5), retype=lambda kind, text: (kind, rewrite(text)))
    assert read_walk(path) == (list(range(5)), [])


def test_a_definition_that_is_not_utf_8(tmp_path):
    path = write_ros1(
        tmp_path / "a.bag", walk(5), retype=lambda kind, text: (kind, f"#deg\n{text}")
    )
    path.write_bytes(path.read_bytes().replace(b"#deg", b"# \xb0C"))
    assert read_walk(path) == (list(range(5)), [])


@pytest.mark.parametrize("compression", [None, "BZ2", "LZ4"])
def test_a_cut_bag_is_read_up_to_the_cut(tmp_path, compression):
    path = write_ros1(tmp_path / "a.bag", walk(1000), compression)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    read, (warning,) = read_walk(path.rename(tmp_path / "a.bag.active"))
    assert len(read) > 500
    assert read == list(range(len(read)))
    assert "truncated" in warning
