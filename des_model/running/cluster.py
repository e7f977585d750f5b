"""A Dask cluster: connecting to it, sending it batches, and noticing when it is gone."""

import hashlib
import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from des_model.errors import InputError

_CONNECT_S = 10
_LOOK_EVERY_S = 1.0
_WAIT_FOR_WORKERS_S = 10
_WAIT_FOR_OTHERS_S = 30
_log = logging.getLogger("repairnet")


class WorkersLost(Exception):
    """No more batches can be run. Its text says why."""


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the scheduler at this address, or None where there is no address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask; in the checkout, run: pip install ".[distributed]"') from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f'no Dask scheduler answers at "{address}"; give its address as tcp://HOST:PORT') from None
    chatter = logging.getLogger("distributed.client")  # it logs tracebacks for what we say in a sentence
    chatter.disabled = True
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close()
        chatter.disabled = False


@cache
def source_digest() -> str:
    """Of the code that workers run. Two checkouts may have one version number and yet differ."""
    package = Path(__file__).parents[1]
    sources = sorted(package.rglob("*.py"), key=lambda path: path.as_posix())
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in sources)).hexdigest()[:12]


class Cluster:
    """Each task carries the whole `parcel`, so that it can run again anywhere if its worker is lost."""

    def __init__(self, client: Any, parcel: bytes) -> None:
        self.client = client
        self.parcel = parcel
        self.task = _task(source_digest())

    def threads(self) -> int:
        """Of all the workers."""
        with self._watched():
            try:
                self.client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_S)
            except TimeoutError:
                start = f"dask worker {self.client.scheduler.address}"
                raise InputError(f'the cluster has no workers; start one with "{start}"') from None
            return sum(self.client.nthreads().values()) or 1

    def submit(self, first: int, count: int) -> Any:
        """Send a batch."""
        with self._watched():
            return self.client.submit(self.task, self.parcel, first, count, pure=False)

    def result(self, future: Any) -> Any:
        """Wait for a batch, for as long as there are workers to run it."""
        alone_since = None
        with self._watched():
            while True:
                with suppress(TimeoutError):
                    found = future.result(timeout=_LOOK_EVERY_S)
                    break
                if self.client.nthreads():
                    alone_since = None
                elif alone_since is None:
                    alone_since = time.monotonic()
                    _log.warning(f"The cluster has no workers left; waiting {_WAIT_FOR_OTHERS_S} s for one to join.")
                elif time.monotonic() - alone_since > _WAIT_FOR_OTHERS_S:
                    raise WorkersLost("the cluster has no workers left")
        if isinstance(found, str):
            raise InputError(f"a worker {found}; install the same repairnet on every machine")
        return found

    def cancel(self, future: Any) -> None:
        """Dask drops a task that nobody waits for. To ask it to would need a scheduler that answers."""
        future.release()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise WorkersLost("one worker after another died on the same batch, perhaps for lack of memory") from None
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise WorkersLost("the Dask scheduler was lost") from None
            raise


def _task(digest: str) -> Callable[[bytes, int, int], Any]:
    """An inner function is sent as code, so it runs where repairnet is missing too, and can say so."""

    def run_batch(parcel: bytes, first: int, count: int) -> Any:
        from importlib import import_module

        try:
            cluster = import_module("des_model.running.cluster")
            workers = import_module("des_model.running.workers")
        except ImportError as error:
            return f"cannot import repairnet ({error})"
        if getattr(cluster, "source_digest", str)() != digest:
            return "has repairnet from another version or checkout"
        return workers.run_parcel(parcel, first, count)

    return run_batch
