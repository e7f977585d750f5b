import ast
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imports_of(folder):
    nodes = [node for path in (ROOT / folder).rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    plain = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return plain | {f"{n.module}.{alias.name}" for n in nodes if isinstance(n, ast.ImportFrom) for alias in n.names}


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("des_model", ("analysis", "scenarios")),
        ("analysis", ("scenarios",)),
        ("des_model/simpy_engine", ("numba", "des_model.compiled_engine")),
        ("analysis/exact", tuple(f"des_model.{x}" for x in ("draws", "plan", "simpy_engine", "compiled", "running"))),
    ],
)
def test_imports_go_one_way(folder, barred):
    imported = imports_of(folder)
    assert any(name.startswith("des_model.model") for name in imported)
    assert [name for name in imported if name.startswith(barred)] == []


@pytest.mark.parametrize("package", ["des_model", "analysis", "analysis.exact", "analysis.plots", "scenarios"])
def test_every_public_name_exists_and_is_in_the_manual(package):
    module = importlib.import_module(package)
    manual = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))
    assert [name for name in module.__all__ if not callable(getattr(module, name)) or name not in manual] == []


def test_the_command_starts_without_the_heavy_libraries():
    code = "import sys, scenarios.cli.main; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "pandas", "scipy", "numba", "matplotlib", "pydantic"}.isdisjoint(loaded)
