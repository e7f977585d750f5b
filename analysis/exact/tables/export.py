"""A Markov chain as a file for other tools: PRISM, Storm, Graphviz, and whatever reads Matrix Market."""

import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.text.escaping import printable
from des_model.errors import InputError
from des_model.files import write_whole

if TYPE_CHECKING:
    from analysis.exact.tables.generator import GeneratorMatrix

_MARK = "Written by repairnet"


def check_export(path: str | os.PathLike[str]) -> None:
    """Refuse an unknown ending, and a file that is somebody else's."""
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the ending chooses the format; use .sm (PRISM), .jani, .mtx or .dot")
    try:
        with open(path, "rb") as file:
            is_ours = _MARK.encode() in file.read(200)
    except OSError:
        return
    if not is_ours:
        raise InputError(f"{path}: already exists, and repairnet did not write it; choose another name")


def export_chain(chain: "GeneratorMatrix", path: str | os.PathLike[str]) -> None:
    """Rates are per hour, and the states keep their numbers."""
    check_export(path)
    lines = _WRITERS[Path(path).suffix.lower()](chain)
    write_whole(path, "".join(f"{line}\n" for line in lines).encode())


def _about(chain: "GeneratorMatrix") -> str:
    return f"{_MARK}: the Markov chain of {_on_one_line(chain.service)}. Rates are per hour."


def _on_one_line(name: str) -> str:
    return " ".join(printable(name).split())


def _moves(chain: "GeneratorMatrix") -> Iterator[tuple[int, list[tuple[int, float]]]]:
    """Each state, with the states that it leads to and their rates."""
    rates = chain.rates
    for state in range(len(chain.states)):
        own = slice(*rates.indptr[state : state + 2])
        yield state, list(zip(rates.indices[own].tolist(), rates.data[own].tolist(), strict=True))


def _prism(chain: "GeneratorMatrix") -> Iterator[str]:
    failed = [json.dumps(not up) for up in chain.up.tolist()]
    yield from (f"// {_about(chain)}", "// Storm reads it with --prismcompat.", "ctmc", "", "module service")
    yield f"  s : [0..{max(1, len(chain.states) - 1)}] init {chain.start};"
    yield f"  failed : bool init {failed[chain.start]};"
    for state, moves in _moves(chain):
        yield f"  // {state}: {_on_one_line(chain.states[state]).encode('ascii', 'backslashreplace').decode()}"
        steps = [f"{rate!r} : (s'={target}) & (failed'={failed[target]})" for target, rate in moves]
        yield f"  [] s={state} -> {' + '.join(steps) or '1 : true'};"
    yield from ("endmodule", "", 'label "down" = failed;', 'rewards "down" failed : 1; endrewards')


def _jani(chain: "GeneratorMatrix") -> Iterator[str]:
    def edge(state: int, target: int, rate: float) -> dict[str, Any]:
        updates = [{"ref": "s", "value": target}, {"ref": "failed", "value": not chain.up[target]}]
        guard = {"exp": {"op": "=", "left": "s", "right": state}}
        return {
            "location": "l",
            "guard": guard,
            "rate": {"exp": rate},
            "destinations": [{"location": "l", "assignments": updates}],
        }

    numbers = {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": max(1, len(chain.states) - 1)}
    variables = [
        {
            "name": "s",
            "type": numbers,
            "initial-value": chain.start,
            "comment": "; ".join(f"{n}: ({name})" for n, name in enumerate(chain.states)),
        },
        {"name": "failed", "type": "bool", "initial-value": not chain.up[chain.start]},
        {"name": "down", "type": "bool", "transient": True, "initial-value": False},
    ]
    automaton = {
        "name": "service",
        "locations": [{"name": "l", "transient-values": [{"ref": "down", "value": "failed"}]}],
        "initial-locations": ["l"],
        "edges": [edge(state, *move) for state, moves in _moves(chain) for move in moves or [(state, 1.0)]],
    }
    long_run = {"op": "filter", "fun": "values", "states": {"op": "initial"}, "values": {"op": "Smin", "exp": "down"}}
    model = {"jani-version": 1, "metadata": {"description": _about(chain)}, "name": "service", "type": "ctmc"}
    model |= {"variables": variables, "automata": [automaton], "system": {"elements": [{"automaton": "service"}]}}
    yield json.dumps(model | {"properties": [{"name": "unavailability", "expression": long_run}]})


def _matrix_market(chain: "GeneratorMatrix") -> Iterator[str]:
    cells = chain.matrix.tocoo()
    yield from ("%%MatrixMarket matrix coordinate real general", f"% {_about(chain)}")
    yield f"% The generator Q, a row to each state. It starts in row {chain.start + 1}."
    for row, (name, up) in enumerate(zip(chain.states, chain.up, strict=True), 1):
        yield f"% {row} {'up' if up else 'down'} {_on_one_line(name)}"
    yield f"{len(chain.states)} {len(chain.states)} {cells.nnz}"
    for row, column, rate in zip(cells.row.tolist(), cells.col.tolist(), cells.data.tolist(), strict=True):
        yield f"{row + 1} {column + 1} {rate!r}"


def _dot(chain: "GeneratorMatrix") -> Iterator[str]:
    yield from (f"// {_about(chain)}", "digraph chain {", "  rankdir=LR;")
    for state, moves in _moves(chain):
        name = json.dumps(_on_one_line(chain.states[state]), ensure_ascii=False)
        looks = "" if chain.up[state] else ", style=filled, fillcolor=mistyrose"
        yield f"  {state} [label={name}{looks}{', penwidth=2' if state == chain.start else ''}];"
        yield from (f'  {state} -> {target} [label="{rate:.6g}"];' for target, rate in moves)
    yield "}"


_WRITERS: dict[str, Callable[["GeneratorMatrix"], Iterator[str]]] = {
    ".sm": _prism,
    ".jani": _jani,
    ".mtx": _matrix_market,
    ".dot": _dot,
}
