from concurrent.futures import ThreadPoolExecutor

import pytest

from turret_guidance import load_scenario
from turret_guidance.sweeps import workers
from turret_guidance.sweeps.cases import Case


def test_a_scheduler_with_no_workers_is_one_line(cli, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "WORKER_WAIT", 0.2)
    quiet = {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", **quiet) as cluster:
        assert cli("sweep", "--scheduler", cluster.scheduler_address).refused("no workers")


def test_workers_that_have_gone_are_no_traceback():
    (gone := ThreadPoolExecutor()).shutdown()
    with pytest.raises(ChildProcessError, match="run again to resume"):
        next(workers.run_cases(gone, load_scenario(), {0: Case("a", {})}))
