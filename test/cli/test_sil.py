import subprocess

import pytest

from test.support import COMMAND, read_rows
from turret_guidance import load_scenario, simulate
from turret_guidance.ros.executables import missing_ros


@pytest.mark.skipif(bool(missing_ros()), reason="no ROS")
def test_a_trace_needs_no_folder_and_leaves_no_bag(tmp_path):
    command = [*COMMAND, "sil", "--set=rate=10", "--csv=trace.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=120)
    (file,) = tmp_path.iterdir()
    expected = simulate(load_scenario("paper", {"rate": 10})).trace["accel_command"]
    assert [float(row["recorded_accel"]) for row in read_rows(file)] == expected.tolist()
