"""Writes a document to a folder: every file whole or not at all, and never over a file that is somebody else's.

A manifest holds the digest of each file written. Only a file that still matches its digest may be replaced.
"""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from analysis.report.document import Document, Table
from analysis.text.escaping import spreadsheet_text
from des_model.errors import InputError, some

_MANIFEST = ".repairnet.json"
_ALWAYS = ("report.html", "summary.json")


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be written, or in which we would overwrite files that are not ours."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not os.path.isdir(nearest) or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"--out {folder}: {nearest} is not a folder that can be written; choose another")
    _refuse_others(folder, (*_ALWAYS, "scenario.yaml"), _own_files(folder))


def write_folder(document: Document, folder: Path, command: str) -> list[str]:
    """Returns notes on what else the folder holds."""
    from analysis.plots.style import render
    from analysis.report.page import page

    images = {plot.name: render(plot.draw, plot.height_in) for plot in document.plots}
    files = {
        "report.html": page(document, images, command),
        "summary.json": json.dumps(document.json, indent=2, allow_nan=False) + "\n",
        **{f"{table.name}.csv": _csv(table) for table in document.tables},
        **{f"{name}.png": image for name, image in images.items()},
        **document.files,
    }
    contents = {
        name: data.encode(errors="backslashreplace") if isinstance(data, str) else data for name, data in files.items()
    }
    own = _own_files(folder)
    _refuse_others(folder, contents, own)
    earlier = {name: digest for name, digest in own.items() if name not in contents}
    digests = earlier | {name: _digest(data) for name, data in contents.items()}
    try:
        _put(folder, contents, digests, own)
    except OSError as error:
        raise InputError(
            f"--out {folder}: cannot be written ({error.strerror}); make room, or choose another"
        ) from None
    return [f"{folder} also holds {some(earlier)}, from an earlier command."] if earlier else []


def _put(folder: Path, contents: dict[str, bytes], digests: dict[str, str], own: dict[str, str]) -> None:
    """Everything is drafted first, so a full disk leaves the folder as it was.

    While files are replaced, the manifest knows each in both its forms, so that a second try succeeds.
    """
    folder.mkdir(parents=True, exist_ok=True)
    drafts = Path(tempfile.mkdtemp(prefix=".draft-", dir=folder))
    moves = [(_MANIFEST, _manifest(digests, own)), *contents.items(), (_MANIFEST, _manifest(digests, {}))]
    try:
        for number, (_, data) in enumerate(moves):
            (drafts / str(number)).write_bytes(data)
        for name in own.keys() & contents.keys():
            with _naming(folder, name):
                _check_not_locked(folder / name)
        for number, (name, _) in enumerate(moves):
            with _naming(folder, name):
                (drafts / str(number)).replace(folder / name)
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def _manifest(digests: dict[str, str], before: dict[str, str]) -> bytes:
    return json.dumps({"format": 1, "files": digests} | ({"before": before} if before else {}), indent=2).encode()


def _check_not_locked(path: Path) -> None:
    """On Windows, a file that a spreadsheet has open cannot be opened for writing, nor replaced."""
    if os.access(path, os.W_OK):
        path.open("r+b").close()


@contextmanager
def _naming(folder: Path, name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fix = "close it in any program that has it open, and run the command again"
        raise InputError(f"--out {folder}: {name} cannot be replaced ({error.strerror}); {fix}") from None


def _own_files(folder: Path) -> dict[str, str]:
    if not os.path.lexists(folder / _MANIFEST):
        return {}
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        known = {*manifest["files"].items(), *manifest.get("before", {}).items()}
        present = [path for path in folder.iterdir() if path.name in manifest["files"] and not path.is_symlink()]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"--out {folder}: its {_MANIFEST} cannot be read; choose another folder") from None
    found = {}
    for path in filter(Path.is_file, sorted(present)):
        with _naming(folder, path.name):
            found[path.name] = _digest(path.read_bytes())
    return {name: digest for name, digest in found.items() if (name, digest) in known}


def _refuse_others(folder: Path, names: Iterable[str], own: dict[str, str]) -> None:
    if others := [name for name in names if name not in own and os.path.lexists(folder / name)]:
        raise InputError(
            f"--out {folder}: it holds {some(others)}, which repairnet did not write or which has been changed since; "
            "move that away, or choose another folder"
        )


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _csv(table: Table) -> bytes:
    import pandas as pd

    data = pd.DataFrame(table.rows, columns=table.header) if table.data is None else table.data
    if any(data.index.names) or not pd.api.types.is_integer_dtype(data.index):
        data = data.reset_index(allow_duplicates=True)
    data = data.copy(deep=False)
    for place, kind in enumerate(data.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            data.isetitem(place, data.iloc[:, place].map(spreadsheet_text))
    text = data.to_csv(index=False, header=[spreadsheet_text(str(name)) for name in data.columns], lineterminator="\n")
    encoding = "ascii" if text.isascii() else "utf-8-sig"  # without the mark, Excel garbles other scripts
    return text.encode(encoding, "backslashreplace")
