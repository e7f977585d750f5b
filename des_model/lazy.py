"""Public names that are imported on first use, so that a command pays only for the libraries it needs."""

import ast
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def on_first_use(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`.

    They follow the imports that the package shows to editors under `if TYPE_CHECKING`, so each name is listed once.
    """

    def find(name: str) -> Any:
        if name not in import_module(package).__all__:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        home = _homes(package)[name]
        return getattr(import_module(home), name, None) or import_module(f"{home}.{name}")

    return find, lambda: list(import_module(package).__all__)


@cache
def _homes(package: str) -> dict[str, str]:
    tree = ast.parse(Path(import_module(package).__file__ or "").read_bytes())
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    return {alias.name: node.module or "" for node in imports for alias in node.names}
