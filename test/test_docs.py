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


def test_paths_named_in_code_and_docs_exist():
    sources = [*(ROOT / "turret_guidance").rglob("*.py"), *(ROOT / "benchmarks").rglob("*.py")]
    sources = [file for file in sources if file.parent.name not in ("msg", "action")]  # Generated.
    path = re.compile(r"(?<![\w/.-])((?:\w+/)+[\w.]+\.(?:py|md|yaml|csv|msg|action|xml|sh|txt))\b")
    named = {(file, name) for file in PAGES + sources for name in path.findall(file.read_text())}
    homes = ROOT, ROOT / "turret_guidance"
    assert len(named) > 5
    assert {
        (file.name, name)
        for file, name in named
        if not name.startswith("out/") and not any((home / name).exists() for home in homes)
    } == set()


def test_each_folder_is_small_and_opens_with_a_map_of_itself():
    for page in (ROOT / "turret_guidance").glob("*/**/__init__.py"):
        if page.parent.name not in ("msg", "action"):
            modules = [file.stem for file in page.parent.glob("[!_]*.py")]
            assert len(modules) <= 14, page.parent
            assert set(modules) <= set(re.findall(r"\w+", page.read_text())), page


def test_the_python_example_runs(capsys):
    exec(*blocks("command-line.md", "python"))
    assert "APPROACHING" in capsys.readouterr().out
    assert all(getattr(turret_guidance, name) for name in turret_guidance.__all__)


def test_the_vehicles_tilt_lines_fit_its_file(tmp_path):
    rover, _, tilt, _ = blocks("vehicle.md", "yaml")
    (path := tmp_path / "rover.yaml").write_text(rover + tilt)
    assert turret_guidance.load_scenario(path).tilt.driven


def test_the_vehicles_file_captures_in_simulation(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rover.yaml").write_text(blocks("vehicle.md", "yaml")[0])
    assert cli(*blocks("vehicle.md", "sh")[0].split()[1:]).status == 0
