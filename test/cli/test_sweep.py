import signal
import subprocess

import pytest
from scipy.stats import binomtest

from test.support import COMMAND, eventually, read_rows

DRAWS = ["sweep", "--set=rate=20", "--draw=deadline=5:11", "--runs=12", "--json"]


def test_every_combination_gives_what_sim_gives(cli, tmp_path):
    (cases := tmp_path / "cases.csv").write_text(
        "name,target.speed,sensor.min_range\n=a,200,\nbad,300,600\n"
    )
    result = cli(
        "sweep",
        "--cases",
        cases,
        "--vary=alpha=0.2,0.6",
        "--csv",
        tmp_path / "out.csv",
        "--json",
        "--report",
        tmp_path / "page.html",
    )
    rows = read_rows(tmp_path / "out.csv")
    alone = cli("sim", "--set=target.speed=200", "--set=alpha=0.6", "--json").json
    assert (result.status, result.json["runs"], result.json["failed"]) == (0, 4, 2)
    assert [row["captured"] for row in rows] == ["true", "true", "false", "false"]
    assert (rows[1]["name"], float(rows[1]["effort"])) == ("'=a alpha=0.6", alone["effort"])
    assert "sensor.min_range" in rows[3]["error"]
    assert "Captured 2 of 4" in (tmp_path / "page.html").read_text()


def test_monte_carlo_is_seeded_and_has_wilsons_interval(cli):
    result = cli(*DRAWS).json
    assert result == cli(*DRAWS, "--jobs=1").json != cli(*DRAWS, "--seed=1").json
    assert 0 < result["captured"] < 12
    expected = binomtest(result["captured"], 12).proportion_ci(method="wilson")
    assert result["capture_rate_interval"] == pytest.approx(list(expected))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_resumes_and_leaves_no_worker(cli, tmp_path, ending):
    psutil = pytest.importorskip("psutil")
    path, flags = tmp_path / "out.csv", [*DRAWS, "--runs=40", "--set=rate=100"]
    with subprocess.Popen(
        [*COMMAND, *flags, "--csv", path], stderr=subprocess.PIPE, text=True
    ) as sweep:
        eventually(lambda: path.exists() and len(read_rows(path)) >= 3)
        workers = psutil.Process(sweep.pid).children(recursive=True)
        sweep.send_signal(ending)
        assert "Traceback" not in sweep.stderr.read()
    eventually(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    path.write_bytes(path.read_bytes()[:-9])
    kept = len(read_rows(path)) - 1
    resumed = cli(*flags, "--csv", path)
    assert f"{kept} of 40 runs are already" in resumed.err
    assert resumed.json == cli(*flags).json
    assert [row["name"] for row in read_rows(path)] == [f"run-{n}" for n in range(1, 41)]


def test_other_results_are_set_aside_not_lost_or_reused(cli, tmp_path):
    path = tmp_path / "out.csv"
    cli("sweep", "--csv", path)
    before = path.read_bytes()
    assert "out.csv.1.bak" in cli("sweep", "--set=alpha=0.2", "--csv", path).err
    assert (tmp_path / "out.csv.1.bak").read_bytes() == before != path.read_bytes()


def test_bad_flags_are_refused_before_any_run(cli):
    assert cli("sweep", "--vary=alpha=0.5,7").refused("alpha", "7")
    assert cli("sweep", "--draw=alpha=0.9:0.1").refused("LOW:HIGH")
    assert cli("sweep", "--set=deadline=1e6").refused("ticks")
    assert cli("sweep", "--runs=2000000").refused("1,000,000")


def test_a_dask_cluster_gives_identical_results(cli):
    distributed = pytest.importorskip("distributed")
    quiet = {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", **quiet
    ) as cluster:
        assert cli(*DRAWS, "--scheduler", cluster.scheduler_address).json == cli(*DRAWS).json


def test_no_progress_bar_goes_into_a_pipe(cli):
    assert cli("sweep", "--set=rate=10", "--vary=alpha=0.2,0.5", "--jobs=1").err == ""


def test_time_in_view_and_coming_too_near_are_told_everywhere_and_resume(cli, tmp_path):
    flags = ["sweep", "--set=rate=10", "--set=plant.hold=3", "--vary=target.x=5000,50"]
    flags += ["--set=sensor.min_range=60", "--set=deadline=9", "--jobs=1"]
    flags += ["--csv", tmp_path / "out.csv"]
    result = cli(*flags, "--json").json
    shares = [float(row["in_view"]) for row in read_rows(tmp_path / "out.csv")]
    assert (result["too_near"], result["in_view"]) == (1, pytest.approx(sum(shares) / 2))
    assert cli(*flags, "--json").json == result
    out = cli(*flags, "--report", tmp_path / "page.html").out
    assert "longest loss" in out
    for text in (out, (tmp_path / "page.html").read_text()):
        assert "min_range was broken in 1 of 2 runs" in text


def test_results_that_lack_a_column_are_set_aside(cli, tmp_path):
    flags = ["sweep", "--set=rate=10", "--jobs=1", "--csv", path := tmp_path / "out.csv"]
    cli(*flags)
    path.write_text(path.read_text().replace("longest_loss", "other"))
    assert "out.csv.1.bak" in cli(*flags).err
    assert read_rows(path)[0]["longest_loss"] == "0.0"
