"""Results on disk: a NumPy archive that holds the model as JSON, and nothing that runs when it is read."""

import dataclasses
import io
import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from des_model import limits
from des_model.errors import InputError
from des_model.files import write_whole
from des_model.model import agreements, chains, distributions, model, network, own_code, resources, services, units
from des_model.running.results import Results
from des_model.running.tally import Tally
from des_model.version import VERSION

FORMAT = 2
FILE_NAME = "results.npz"

_CLASSES = {
    name: part
    for module in (agreements, chains, distributions, model, network, own_code, resources, services, units)
    for name, part in vars(module).items()
    if isinstance(part, type) and dataclasses.is_dataclass(part)
}
_PLAIN = ("seed", "replications", "engine", "events", "branches")


def save_results(results: Results, path: str | os.PathLike[str]) -> None:
    """Write results to one file, whole or not at all."""
    write_whole(path, packed(results))


def packed(results: Results) -> bytes:
    """The results as the bytes of an .npz file, with the model in a JSON header."""
    header = {"format": FORMAT, "version": VERSION, "model": _encoded(results.model)}
    header |= {name: getattr(results, name) for name in _PLAIN}
    arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
    arrays |= {f"rows.{name}": rows for name, rows in results.rows.items()}
    arrays |= {f"tallies.{name}": np.column_stack([t.keys, t.sums]) for name, t in results.tallies.items()}
    out = io.BytesIO()
    np.savez_compressed(out, **arrays)
    return out.getvalue()


def load_results(path: str | os.PathLike[str]) -> Results:
    """Read what `save_results` wrote, or the results in a folder that `repairnet run --out` wrote."""
    file = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.RESULT_BYTES:
                raise InputError(f"{file}: unpacks past the limit of {limits.RESULT_BYTES // 10**9} GB")
        with np.load(file, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if header["format"] not in range(1, FORMAT + 1):
                raise InputError(
                    f"{file}: is in format {header['format']}, and this repairnet reads up to {FORMAT}; upgrade it"
                )
            header.setdefault("branches", 0)
            rows = {name.removeprefix("rows."): arrays[name] for name in arrays if name.startswith("rows.")}
            tables = {name.removeprefix("tallies."): arrays[name] for name in arrays if name.startswith("tallies.")}
        if header["format"] == 1:
            _from_format_1(rows, tables)
        tallies = {name: Tally(table[:, 0].copy(), table[:, 1:]) for name, table in tables.items()}
        results = Results(_decoded(header["model"]), rows=rows, tallies=tallies, **{key: header[key] for key in _PLAIN})
        if not _parts_of(results) <= rows.keys() | tallies.keys():
            raise KeyError
        return results
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror}); check the path") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, IndexError, TypeError, ValueError):
        raise InputError(f"{file}: is damaged, or is not a file of repairnet results; run the scenario again") from None


def _from_format_1(rows: dict[str, np.ndarray], tables: dict[str, np.ndarray]) -> None:
    """It had no call-outs, no cost of maintenance, and no work that could be held back."""
    rows["crews"] = np.pad(rows["crews"], ((0, 0), (0, 0), (0, 1)))
    rows["costs"] = np.pad(rows["costs"], ((0, 0), (0, 1)))
    tables["overdue"] = np.zeros((0, 2), np.int64)


def _parts_of(results: Results) -> set[str]:
    """The rows and tallies that they must have."""
    parts = {"down", "crews", "stores", "costs", "lengths", "curves", "blame", "week", "overdue"}
    if results.method == "rare":
        parts |= {"room", "weighted_causes", "weighted_down", "weighted_first"}
    if any(service.sla for service in results.model.services):
        parts |= {"agreements", "weighted_agreements"} if results.method == "rare" else {"agreements"}
    return parts


def _encoded(value: Any) -> Any:
    if callable(value):
        value = own_code.UnsavedCode(own_code.name_of(value))
    if dataclasses.is_dataclass(value):
        saved = (field.name for field in dataclasses.fields(value) if field.name != "exact_tails")
        return {"class": type(value).__name__, **{name: _encoded(getattr(value, name)) for name in saved}}
    if isinstance(value, tuple):
        return [_encoded(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _decoded(value: Any) -> Any:
    if isinstance(value, dict):
        return _CLASSES[value["class"]](**{key: _decoded(item) for key, item in value.items() if key != "class"})
    return tuple(map(_decoded, value)) if isinstance(value, list) else value
