"""Connecting to a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from des_model.errors import InputError

_CONNECT_S = 10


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
    with client:
        yield client
