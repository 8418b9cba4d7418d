"""Many runs, on every core or on a Dask cluster."""

import asyncio
import os
import signal
from collections.abc import Iterable, Iterator, Mapping
from concurrent import futures
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import asdict, fields
from itertools import islice
from multiprocessing import get_context, parent_process
from threading import Thread
from typing import Any

from turret_guidance.errors import InputError
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.sim.loop import summarise
from turret_guidance.sim.referee import Summary
from turret_guidance.sweeps.cases import MAX_CASES, Case

_FIELDS = [field.name for field in fields(Summary)]
_RELEASED = _FIELDS.index("shake")
RESULT_COLUMNS = (*_FIELDS[:_RELEASED], "error", *_FIELDS[_RELEASED:])
"""Those of release 0.2 keep their places."""
QUEUE = 256
"""Runs handed out at a time."""
CONNECT_WAIT, WORKER_WAIT = 10, 30
"""How long, s, a Dask scheduler has to answer, and then to find a worker."""
_TIMED_OUT = (TimeoutError, asyncio.TimeoutError, futures.TimeoutError)
"""Three unrelated classes before Python 3.11."""

Result = dict[str, Any]


def run_case(scenario: Scenario, case: Case) -> Result:
    """One run's summary. A failure is a result too, with its cause under "error"."""
    try:
        return asdict(summarise(build_scenario(case.values, scenario))) | {"error": None}
    except Exception as error:  # noqa: BLE001 - one bad case must not end the sweep
        cause = str(error) if isinstance(error, InputError) else repr(error)
        return dict.fromkeys(RESULT_COLUMNS) | {
            "captured": False,
            "hit_objects": "",
            "error": cause,
        }


def run_cases(
    executor: Executor, scenario: Scenario, cases: Iterable[tuple[int, Case]] | Mapping[int, Case]
) -> Iterator[tuple[int, Result]]:
    """Each case's index and result, as they finish."""
    waiting = iter(cases.items() if isinstance(cases, Mapping) else cases)
    running: dict[Future[Result], int] = {}
    while True:
        for index, case in islice(waiting, QUEUE - len(running)):
            try:
                running[executor.submit(run_case, scenario, case)] = index
            except Exception as error:  # noqa: BLE001 - a closed Dask client raises the base class
                raise _lost_worker(repr(error)) from None
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            if future.cancelled():
                raise _lost_worker("the scheduler cancelled its run")
            if (failure := future.exception()) is not None:
                raise _lost_worker(repr(failure))
            yield running.pop(future), future.result()


def _lost_worker(cause: str) -> ChildProcessError:
    return ChildProcessError(f"a worker failed: {cause}; with --csv, run again to resume")


@contextmanager
def local_workers(jobs: int | None = None, most: int = MAX_CASES) -> Iterator[Executor]:
    """A process for each core, up to `most`. They end with this one, however it ends."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    jobs = min(jobs or cores or 1, most)
    pool = ProcessPoolExecutor(jobs, get_context("spawn"), _become_worker)
    try:
        # Workers inherit the ignoring of Ctrl-C, so none is caught by it in the middle of starting.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        for _ in range(jobs):
            pool.submit(int)
        signal.signal(signal.SIGINT, handler)
        yield pool
    except BaseException:
        for process in list((pool._processes or {}).values()):  # Public only from Python 3.14.
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _become_worker() -> None:
    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=follow_parent, daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[Executor]:
    """The workers of a Dask scheduler. Each needs this package installed."""
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_WAIT)
    except (OSError, ValueError, RuntimeError, *_TIMED_OUT) as error:
        cause = str(error) or "it does not answer"
        raise InputError(f"--scheduler {address}: cannot connect: {cause}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_WAIT)
        except _TIMED_OUT:
            raise InputError(f"--scheduler {address}: it has no workers") from None
        except OSError as error:
            raise InputError(f"--scheduler {address}: lost the connection: {error}") from None
        yield client.get_executor(pure=False)
