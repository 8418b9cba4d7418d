import pytest

from turret_guidance.files.text import read_text

TEXT = "name,alpha\nЖук,0.5\n"


def heard(path):
    warnings = []
    return read_text(path, 1000, warnings.append), warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_a_marked_encoding_is_no_guess(tmp_path, encoding):
    (path := tmp_path / "a.csv").write_bytes(TEXT.encode(encoding))
    assert heard(path) == (TEXT, [])


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "shift_jis", "gbk", "utf-16-be"])
def test_every_guess_is_told_with_the_line_as_it_was_read(tmp_path, encoding):
    (path := tmp_path / "a.csv").write_bytes(TEXT.encode(encoding))
    text, (warning,) = heard(path)
    assert "guess" in warning
    assert f"line 2 is {text.splitlines()[1]!r}" in warning


def test_a_scenario_warns_of_a_name_and_not_of_a_comment(cli, tmp_path):
    text = "/**:\n  ros__parameters:\n    rate: 5.0  # Жук\n"
    (path := tmp_path / "a.yaml").write_bytes(text.encode("cp1251"))
    assert cli("sim", path).err == ""
    path.write_bytes(f"{text}    turret.joint: Жук\n".encode("cp1251"))
    (line,) = cli("sim", path).err.splitlines()
    assert line.startswith("warning: ")
    assert "line 4 is 'turret.joint: Æóê'" in line
