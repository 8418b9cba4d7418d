import subprocess
import sys
from pathlib import Path

import pytest

from test.support import ROOT

SYSTEM = Path("/usr/bin/python3")
MAIN = "from turret_guidance.cli.main import main; exit(main())"


@pytest.mark.parametrize(
    ("module", "package", "arguments"),
    [
        ("yaml", "pyyaml", ["sim"]),
        ("rosbags", "rosbags", ["replay", "bag"]),
        ("mcap", "mcap", ["sim", "--out=out"]),
        ("pymap3d", "pymap3d", ["sim", "--target-from=a.csv"]),
        ("distributed", "distributed", ["sweep", "--scheduler=inproc://none"]),
    ],
)
def test_a_missing_library_is_one_line_with_its_command(tmp_path, module, package, arguments):
    (tmp_path / "a.csv").write_text("t,lat,lon\n0,45,7\n1,45,7\n")
    hide = f"import sys; sys.path.insert(0, {str(ROOT)!r}); sys.modules[{module!r}] = None"
    command = [sys.executable, "-c", f"{hide}; {MAIN}", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert f"package {package} is not installed" in line
    assert {"pip", "install", package} <= set(line.partition("run: ")[2].split())


@pytest.mark.skipif(
    not any(Path("/usr/lib").glob("python3*/EXTERNALLY-MANAGED")), reason="no PEP 668 here"
)
def test_the_systems_python_gets_commands_that_it_accepts():
    code = "from turret_guidance.libraries import import_advice\nfor name in 'PIL.Image', 'mcap':"
    code += " print(import_advice(ModuleNotFoundError(name=name)))"
    pillow, mcap = subprocess.check_output([SYSTEM, "-Bc", code], cwd=ROOT, text=True).splitlines()
    assert pillow.endswith("run: sudo apt install python3-pil")
    assert f"{SYSTEM} -m pip install --user --break-system-packages mcap" in mcap
