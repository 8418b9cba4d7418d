import signal
import subprocess

import pytest
from scipy.stats import binomtest

from test.support import COMMAND, eventually, read_rows, sets

DRAWS = ["sweep", "--set=rate=10", "--draw=deadline=5:11", "--runs=6", "--json"]


def test_every_combination_gives_what_sim_gives(cli, tmp_path):
    (cases := tmp_path / "cases.csv").write_text(
        "name,target.speed,sensor.min_range\n=a,200,\nbad,300,600\n"
    )
    result = cli(
        "sweep",
        "--cases",
        cases,
        "--vary=alpha=0.2,0.6",
        "--set=rate=10",
        "--csv",
        tmp_path / "out.csv",
        "--json",
        "--report",
        tmp_path / "page.html",
    )
    rows = read_rows(tmp_path / "out.csv")
    alone = cli("sim", *sets({"rate": 10, "target.speed": 200, "alpha": 0.6}), "--json").json
    assert (result.status, result.json["runs"], result.json["failed"]) == (0, 4, 2)
    assert [row["captured"] for row in rows] == ["true", "true", "false", "false"]
    assert (rows[1]["name"], float(rows[1]["effort"])) == ("'=a alpha=0.6", alone["effort"])
    assert "sensor.min_range" in rows[3]["error"]
    assert "Captured 2 of 4" in (tmp_path / "page.html").read_text()


def test_monte_carlo_is_seeded_and_has_wilsons_interval(cli):
    result = cli(*DRAWS).json
    assert result == cli(*DRAWS, "--jobs=1").json != cli(*DRAWS, "--jobs=1", "--seed=1").json
    assert 0 < result["captured"] < 6
    expected = binomtest(result["captured"], 6).proportion_ci(method="wilson")
    assert result["capture_rate_interval"] == pytest.approx(list(expected))


def test_an_interrupted_or_killed_sweep_resumes_and_leaves_no_worker(cli, tmp_path):
    path, flags = tmp_path / "out.csv", [*DRAWS, "--runs=12", "--set=rate=15", "--jobs=1"]
    interrupt([*flags, "--jobs=2", "--csv", path], path, 2, signal.SIGINT)
    interrupt([*flags, "--csv", path], path, len(read_rows(path)) + 2, signal.SIGKILL)
    path.write_bytes(path.read_bytes()[:-9])
    kept = len(read_rows(path)) - 1
    resumed = cli(*flags, "--csv", path)
    assert f"{kept} of 12 runs are already" in resumed.err
    assert resumed.json == cli(*flags).json
    assert [row["name"] for row in read_rows(path)] == [f"run-{n}" for n in range(1, 13)]


def interrupt(flags, path, rows, ending):
    """Signal a sweep once its file has so many rows, and wait until its workers are gone."""
    psutil = pytest.importorskip("psutil")
    with subprocess.Popen([*COMMAND, *flags], stderr=subprocess.PIPE, text=True) as sweep:
        eventually(lambda: path.exists() and len(read_rows(path)) >= min(rows, 12))
        workers = psutil.Process(sweep.pid).children(recursive=True)
        sweep.send_signal(ending)
        assert "Traceback" not in sweep.stderr.read()
    eventually(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))


def test_other_results_and_older_columns_are_set_aside_not_lost_or_reused(cli, tmp_path):
    flags = ["sweep", "--set=rate=10", "--csv", path := tmp_path / "out.csv"]
    assert cli(*flags).err == ""  # No progress bar goes into a pipe.
    before = path.read_bytes()
    assert "out.csv.1.bak" in cli(*flags, "--set=alpha=0.2").err
    assert (tmp_path / "out.csv.1.bak").read_bytes() == before != path.read_bytes()
    path.write_bytes(before.replace(b"longest_loss", b"other"))
    assert "out.csv.2.bak" in cli(*flags).err
    assert path.read_bytes() == before


def test_bad_flags_are_refused_before_any_run(cli):
    assert cli("sweep", "--vary=alpha=0.5,7").refused("alpha", "7")
    assert cli("sweep", "--draw=alpha=0.9:0.1").refused("LOW:HIGH")
    assert cli("sweep", "--set=deadline=1e6").refused("ticks")
    assert cli("sweep", "--runs=2000000").refused("1,000,000")


def test_a_dask_cluster_gives_identical_results(cli):
    distributed = pytest.importorskip("distributed")
    local = cli(*DRAWS, "--jobs=1").json
    quiet = {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", **quiet
    ) as cluster:
        assert cli(*DRAWS, "--scheduler", cluster.scheduler_address).json == local


def test_time_in_view_and_coming_too_near_are_told_everywhere_and_resume(cli, tmp_path):
    flags = ["sweep", "--set=rate=10", "--set=plant.hold=3", "--vary=target.x=5000,50"]
    flags += ["--set=sensor.min_range=60", "--set=deadline=9", "--jobs=1"]
    flags += ["--csv", tmp_path / "out.csv"]
    result = cli(*flags, "--json").json
    rows = read_rows(tmp_path / "out.csv")
    shares = [float(row["in_view"]) for row in rows if float(row["watched"])]
    assert (result["too_near"], result["in_view"]) == (1, pytest.approx(sum(shares) / len(shares)))
    assert cli(*flags, "--json").json == result
    out = cli(*flags, "--report", tmp_path / "page.html").out
    assert "longest loss" in out
    for text in (out, (tmp_path / "page.html").read_text()):
        assert "min_range was broken in 1 of 2 runs" in text
