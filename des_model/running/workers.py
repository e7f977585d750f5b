"""Where batches run: in this thread, in threads, in processes, or on a Dask cluster."""

import os
import pickle
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from multiprocessing import get_context
from typing import Any

from des_model.errors import InputError
from des_model.plan.batch import Batch
from des_model.plan.plan import Plan
from des_model.rare.branches import Branches
from des_model.running.aggregation import Aggregate, aggregate
from des_model.simpy_engine.chains import with_chains
from des_model.simpy_engine.engine import SimPyEngine
from des_model.version import VERSION

_WAIT_FOR_WORKERS_S = 10


class Worker:
    def __init__(self, plan: Plan, engine: str, branches: Branches | None = None) -> None:
        self.plan = plan
        self.engine: Any = SimPyEngine(plan)
        if engine == "compiled":
            from des_model.compiled_engine.engine import CompiledEngine

            self.engine = CompiledEngine(plan, branches.tables if branches else None)

    def batch(self, first: int, count: int, keep_history: bool = False) -> Batch:
        return with_chains(self.engine.run(first, count, keep_history), self.plan, first, count, keep_history)

    def timed_aggregate(self, first: int, count: int) -> tuple[Aggregate, float]:
        started = time.perf_counter()
        return aggregate(self.batch(first, count), self.plan, count), time.perf_counter() - started


@dataclass
class Workers:
    """`submit` takes a batch's first replication and its count. A batch should take about `batch_seconds`."""

    submit: Callable[[int, int], Any]
    count: int
    batch_seconds: float = 0.1


@contextmanager
def workers_for(plan: Plan, engine: str, branches: Branches | None, jobs: int | None, client: Any) -> Iterator[Workers]:
    if client is not None:
        yield Workers(
            partial(client.submit, _run_parcel, VERSION, _parcel(plan, engine, branches), pure=False),
            _threads(client),
            0.5,
        )
        return
    jobs = jobs or (_cores() if engine == "compiled" else 1)
    if jobs == 1:
        yield Workers(partial(_run_here, Worker(plan, engine, branches)), 1)
        return
    executor: Executor
    if engine == "compiled":
        executor = ThreadPoolExecutor(jobs)
        task = partial(Worker(plan, engine, branches).timed_aggregate)
    else:  # SimPy holds the interpreter's lock, so it needs processes; Ctrl-C is left to this one
        executor = ProcessPoolExecutor(jobs, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN))
        task = partial(_run_parcel, VERSION, _parcel(plan, engine, branches))
    try:
        yield Workers(partial(executor.submit, task), jobs)
    finally:
        executor.shutdown(cancel_futures=True)


def _run_here(worker: Worker, first: int, count: int) -> Future:
    future: Future = Future()
    future.set_result(worker.timed_aggregate(first, count))
    return future


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _threads(client: Any) -> int:
    try:
        client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_S)
    except TimeoutError:
        raise InputError(
            f'the cluster has no workers; start one with "dask worker {client.scheduler.address}"'
        ) from None
    return sum(client.nthreads().values()) or 1


def _parcel(plan: Plan, engine: str, branches: Branches | None) -> bytes:
    """Each task carries the whole model, so that it can run again anywhere if its worker is lost."""
    return pickle.dumps((plan.model, plan.seed, engine, branches))


def _run_parcel(version: str, parcel: bytes, first: int, count: int) -> tuple[Aggregate, float]:
    if version != VERSION:
        raise InputError(f"a worker has repairnet {VERSION}, not {version}; install the same version everywhere")
    return _unpacked(parcel).timed_aggregate(first, count)


@lru_cache(maxsize=8)
def _unpacked(parcel: bytes) -> Worker:
    model, seed, engine, branches = pickle.loads(parcel)
    return Worker(Plan(model, seed), engine, branches)
