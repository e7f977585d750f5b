"""Writing one file, whole or not at all."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from des_model.errors import InputError


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """It is drafted beside its place, and then moved there."""
    target = Path(path)
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
    try:
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); choose another path") from None
    finally:
        with suppress(OSError):
            draft.unlink()
