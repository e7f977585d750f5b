"""JSON, and the lists of records in it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from des_model import limits
from des_model.errors import InputError
from scenarios.tables.table import Cell, Grid, Row, to_cell
from scenarios.tables.workbook import MOST_CELLS

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def looks_like_json(text: str) -> bool:
    """Whether the text opens as JSON does."""
    return re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{"])', text) is not None


def parse_json(text: str, source: str) -> Any:
    """One JSON value, or a list of them where the file holds one after another (JSON Lines)."""
    _check_nesting(text, source)
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    gap = re.compile(r"\s*")
    values = []
    position = len(text) - len(text.lstrip())
    try:
        while position < len(text):
            value, position = decoder.raw_decode(text, position)
            values.append(value)
            position += len(gap.findall(text, position, position + 1000)[0])
    except json.JSONDecodeError as error:
        raise InputError(f"{source}: line {error.lineno}: is not valid JSON ({error.msg}); correct it there") from None
    except ValueError as error:
        raise InputError(f"{source}: is not valid JSON ({str(error)[:100]}); export it again") from None
    return values[0] if len(values) == 1 else values


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for name, value in pairs:
        if name in record and record[name] != value:
            raise ValueError(f'one object gives "{name}" two values')
        record[name] = value
    return record


def _check_nesting(text: str, source: str) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > limits.NESTING:
            raise InputError(f"{source}: nests past the limit of {limits.NESTING} levels; flatten it")


def record_grids(value: Any, source: str, name: str = "") -> list[Grid]:
    """A grid for each list of records, at the top or under keys. Nested keys are joined with dots."""
    value = _from_pandas(value) or value
    if isinstance(value, dict):
        return [grid for part, inner in value.items() for grid in record_grids(inner, source, part)]
    if not isinstance(value, list) or not any(isinstance(item, dict | list) for item in value):
        return []
    source = f'{source}, list "{name}"' if name else source
    if all(isinstance(item, list) for item in value):
        return [Grid(source, [Row(f"record {n}", list(map(to_cell, item))) for n, item in enumerate(value, 1)], name)]
    for number, item in enumerate(value, start=1):
        if not isinstance(item, dict):
            raise InputError(f"{source}: record {number}: is not an object like the others; remove it")
    records = [dict(_flattened(item)) for item in value]
    header = list(dict.fromkeys(heading for record in records for heading in record))
    if len(header) * len(records) > MOST_CELLS:
        raise InputError(f"{source}: is past the limit of {MOST_CELLS:,} cells; keep only the keys that are needed")
    rows = [Row(f"record {n}", [record.get(heading, "") for heading in header]) for n, record in enumerate(records, 1)]
    return [Grid(source, rows, name, header)]


def _from_pandas(value: Any) -> list[Any] | None:
    """The rows of a frame that `to_json` wrote by columns, as it does by default, or split."""
    if not isinstance(value, dict):
        return None
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return [value["columns"], *value["data"]] if all(isinstance(row, list) for row in value["data"]) else None
    index = next(iter(value.values()), None)
    if not isinstance(index, dict) or not all(map(str.isdecimal, index)):
        return None
    if not all(isinstance(column, dict) and column.keys() == index.keys() for column in value.values()):
        return None
    return [{heading: column[number] for heading, column in value.items()} for number in index]


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Cell]]:
    for name, value in record.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):  # as NetBox gives each end of a cable
            value = value[0]
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield str(to_cell(prefix + name)), to_cell(value)
