import re
import runpy

import turret_guidance
from test.support import ROOT

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_table_of_parameters_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "make_docs.py"))
    assert script["PAGE"].read_text().endswith(script["MARK"] + script["parameter_tables"]())


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text())
    ]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_the_python_example_runs(capsys):
    exec(*blocks("command-line.md", "python"))
    assert "APPROACHING" in capsys.readouterr().out
    assert all(getattr(turret_guidance, name) for name in turret_guidance.__all__)


def test_the_vehicles_file_captures_in_simulation(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rover.yaml").write_text(blocks("vehicle.md", "yaml")[0])
    assert cli(*blocks("vehicle.md", "sh")[0].split()[1:]).status == 0
