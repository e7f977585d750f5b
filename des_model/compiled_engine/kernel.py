"""The one compiled entry point. It serves every model, so it is compiled once and then read from Numba's cache."""

import hashlib
import logging
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from des_model.compiled_engine.jit import OPTIONS
from des_model.compiled_engine.pointers import sim_at
from des_model.compiled_engine.replication import replicate
from des_model.compiled_engine.tables import RUNNING
from des_model.errors import InputError

_log = logging.getLogger("repairnet")
_compiling = threading.Lock()
_SIGNATURE = "int64(int64)"


def kernel() -> Callable[[int], int]:
    """A function that runs the batch whose directory of tables lies at the given address."""
    if numba.config.DISABLE_JIT:
        raise InputError('the compiled engine cannot run with NUMBA_DISABLE_JIT set; unset it, or use "simpy"')
    with _compiling:
        return _load()


@cache
def _load() -> Callable[[int], int]:
    edition = _edition()

    def run_batch(address: int) -> int:
        sim = sim_at(address)
        batch = sim.batch
        number = batch.first
        while number < batch.first + batch.count and batch.status == RUNNING:
            replicate(sim, number)
            number += 1
        return edition

    with event.install_listener("numba:compile", _Announcer()):
        return through_cache(run_batch)


def through_cache(function: Callable[[int], int]) -> Callable[[int], int]:
    """The function compiled, from Numba's cache if that holds it whole."""
    try:
        cached = numba.njit(nogil=True, cache=True, **OPTIONS)(function)
        try:
            cached.compile(_SIGNATURE)
        except (OSError, numba.NumbaError):
            raise
        except Exception:  # a damaged file fails in pickle or in LLVM, with no common type
            _log.warning("The compiled engine's cache was damaged, so it is being made again.")
            for path in Path(cached.stats.cache_path).glob(f"*.{function.__name__}-*.nb[ic]"):
                path.unlink()
            cached.compile(_SIGNATURE)
    except (RuntimeError, OSError):
        _log.warning("The compiled engine cannot be cached; set NUMBA_CACHE_DIR to a folder that can be written.")
        return numba.njit(_SIGNATURE, nogil=True, **OPTIONS)(function)
    cached.disable_compile()
    return cached


def _edition() -> int:
    """Numba looks only at this file to see whether its cache is stale, but it also keys on closed-over values."""
    package = Path(__file__).parent.parent
    patterns = (
        "compiled_engine/*.py",
        "plan/*.py",
        "rare/targets.py",
        "rare/spells.py",
        "rare/tilts.py",
        "model/distributions/*.py",
        "model/times.py",
        "model/units.py",
        "random_streams.py",
    )
    sources = sorted(path for pattern in patterns for path in package.glob(pattern))
    digest = hashlib.blake2b(b"".join(path.read_bytes() for path in sources), digest_size=7)
    return 2 * int.from_bytes(digest.digest()) + bool(numba.config.BOUNDSCHECK)


class _Announcer(event.Listener):
    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            self.said = True
            _log.info("Compiling the fast engine. This happens once, and takes up to a minute.")

    def on_end(self, _: Any) -> None:
        pass
