"""Where batches run: in this thread, in threads, in processes, or on a Dask cluster."""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from operator import methodcaller
from typing import Any

from des_model.plan.batch import Batch
from des_model.plan.plan import Plan
from des_model.rare.branches import Branches
from des_model.running.aggregation import Aggregate, aggregate
from des_model.running.cluster import Cluster, WorkersLost
from des_model.simpy_engine.chains import with_chains
from des_model.simpy_engine.engine import SimPyEngine

_MOST_PROCESSES_ON_WINDOWS = 60  # it can wait on no more at once


class Worker:
    """Plays batches of replications on one engine."""

    def __init__(self, plan: Plan, engine: str, branches: Branches | None = None) -> None:
        self.plan = plan
        self.engine: Any = SimPyEngine(plan)
        if engine == "compiled":
            from des_model.compiled_engine.engine import CompiledEngine

            self.engine = CompiledEngine(plan, branches.tables if branches else None)

    def batch(self, first: int, count: int, keep_history: bool = False) -> Batch:
        """Play `count` replications from number `first`, hand-written chains included."""
        return with_chains(self.engine.run(first, count, keep_history), self.plan, first, count, keep_history)

    def timed_aggregate(self, first: int, count: int) -> tuple[Aggregate, float]:
        """A batch's aggregate, and the seconds that it took."""
        started = time.perf_counter()
        return aggregate(self.batch(first, count), self.plan, count), time.perf_counter() - started


@dataclass
class Workers:
    """`submit` takes a batch's first replication and its count. A batch should take about `batch_seconds`."""

    submit: Callable[[int, int], Any]
    count: int
    batch_seconds: float = 0.1
    result: Callable[[Any], tuple[Aggregate, float]] = methodcaller("result")
    cancel: Callable[[Any], object] = methodcaller("cancel")


@contextmanager
def workers_for(plan: Plan, engine: str, branches: Branches | None, jobs: int | None, client: Any) -> Iterator[Workers]:
    """A cluster's, if there is a `client`; or else threads for the compiled engine, and processes for SimPy."""
    jobs = jobs or (_cores() if engine == "compiled" else 1)
    if client is not None:
        cluster = Cluster(client, _parcel(plan, engine, branches))
        yield Workers(cluster.submit, cluster.threads(), 0.5, cluster.result, cluster.cancel)
    elif jobs == 1:
        yield Workers(partial(_run_here, Worker(plan, engine, branches)), 1)
    elif engine == "compiled":
        threads = ThreadPoolExecutor(jobs)
        try:
            yield Workers(partial(threads.submit, partial(Worker(plan, engine, branches).timed_aggregate)), jobs)
        finally:
            threads.shutdown(cancel_futures=True)
    else:
        yield from _in_processes(_parcel(plan, engine, branches), jobs)


def run_parcel(parcel: bytes, first: int, count: int) -> tuple[Aggregate, float]:
    """A batch, in another process."""
    return _unpacked(parcel).timed_aggregate(first, count)


def _in_processes(parcel: bytes, jobs: int) -> Iterator[Workers]:
    """SimPy holds the interpreter's lock. Loky's processes, unlike Python's own, do not run the user's script again."""
    import loky

    jobs = min(jobs, _MOST_PROCESSES_ON_WINDOWS) if sys.platform == "win32" else jobs
    pool = loky.ProcessPoolExecutor(jobs, initializer=_serve, initargs=(os.getpid(),))
    try:
        yield Workers(partial(pool.submit, run_parcel, parcel), jobs, cancel=lambda _: None)
    except BrokenExecutor:
        raise WorkersLost("a worker process was killed, perhaps for lack of memory") from None
    finally:
        pool.shutdown(kill_workers=True)


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and ends if that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":  # there, a process keeps the number of a dead parent
        threading.Thread(target=watch, daemon=True).start()


def _run_here(worker: Worker, first: int, count: int) -> Future:
    future: Future = Future()
    future.set_result(worker.timed_aggregate(first, count))
    return future


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _parcel(plan: Plan, engine: str, branches: Branches | None) -> bytes:
    """Cloudpickle also sends what a script or a notebook defines."""
    import cloudpickle

    return cloudpickle.dumps((plan.model, plan.seed, engine, branches))


@lru_cache(maxsize=8)
def _unpacked(parcel: bytes) -> Worker:
    model, seed, engine, branches = pickle.loads(parcel)
    return Worker(Plan(model, seed), engine, branches)
