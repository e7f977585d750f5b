import ast
import dataclasses
import importlib
import inspect
import re
import subprocess
import sys
import typing
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("des_model", "analysis", "scenarios")
PUBLIC = (*PACKAGES, "analysis.exact", "analysis.plots")


def imports_in(path):
    nodes = list(ast.walk(ast.parse(path.read_bytes())))
    plain = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return plain | {f"{n.module}.{alias.name}" for n in nodes if isinstance(n, ast.ImportFrom) for alias in n.names}


def exports(package):
    module = importlib.import_module(package)
    return {name: getattr(module, name) for name in module.__all__}


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("des_model", ("analysis", "scenarios")),
        ("analysis", ("scenarios",)),
        ("des_model/simpy_engine", ("numba", "des_model.compiled_engine")),
        ("analysis/exact", tuple(f"des_model.{x}" for x in ("random", "plan", "simpy_engine", "compiled", "running"))),
    ],
)
def test_imports_go_one_way(folder, barred):
    imported = set().union(*map(imports_in, (ROOT / folder).rglob("*.py")))
    assert any(name.startswith("des_model.model") for name in imported)
    assert [name for name in imported if name.startswith(barred)] == []


def test_the_folders_inside_each_package_import_one_way():
    uses = defaultdict(set)
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        here = path.relative_to(ROOT).with_suffix("").parts
        for there in (tuple(name.split(".")) for name in imports_in(path) if name.startswith(PACKAGES)):
            depth = next((n for n, (a, b) in enumerate(zip(here, there, strict=False), 1) if a != b), 0)
            if depth and all(ROOT.joinpath(*parts[:depth]).is_dir() for parts in (here, there)):
                uses[here[:depth]].add(there[:depth])
    assert ("scenarios", "topologies") in uses["scenarios", "reading"]
    TopologicalSorter(uses).prepare()  # raises an error that names any cycle


@pytest.mark.parametrize("package", PUBLIC)
def test_every_public_name_is_in_the_manual_and_documents_its_fields(package):
    manual = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))
    for name, export in exports(package).items():
        assert name in manual
        docstring = ast.get_docstring(ast.parse(inspect.getsource(export)).body[0])
        assert docstring, name
        if package == "des_model" and dataclasses.is_dataclass(export) and name != "Results":
            assert [field.name for field in dataclasses.fields(export) if f"`{field.name}`" not in docstring] == []


def undocumented(parent):
    definitions = (node for node in parent.body if isinstance(node, ast.FunctionDef | ast.ClassDef))
    return [node.name for node in definitions if not node.name.startswith("_") and not ast.get_docstring(node)]


def test_every_public_definition_has_a_docstring_or_overrides_one():
    missing = []
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        tree = ast.parse(path.read_bytes())
        missing += [f"{module}.{name}" for name in undocumented(tree)]
        for kind in (node for node in tree.body if isinstance(node, ast.ClassDef) and not node.name.startswith("_")):
            for name in undocumented(kind):
                if not inspect.getdoc(getattr(getattr(importlib.import_module(module), kind.name), name)):
                    missing.append(f"{module}.{kind.name}.{name}")
    assert missing == []


def test_the_types_that_public_functions_return_are_public():
    public = [export for package in PUBLIC for export in exports(package).values()]
    for function in filter(inspect.isfunction, public):
        returned = function.__annotations__["return"]
        returned = function.__globals__.get(returned) if isinstance(returned, str) else returned
        for kind in typing.get_args(returned) or [returned]:
            assert kind in public or not getattr(kind, "__module__", "").startswith(PACKAGES), function


@pytest.mark.parametrize("package", PUBLIC)
def test_type_checkers_see_the_public_names_and_no_others(package):
    source = Path(importlib.import_module(package).__file__).read_text(encoding="utf-8")
    (guard,) = (node for node in ast.parse(source).body if isinstance(node, ast.If))
    assert ast.unparse(guard.test) == "TYPE_CHECKING"
    assert {alias.name for node in guard.body for alias in node.names} == set(exports(package))
    assert source.count("__getattr__") == ast.unparse(guard.orelse).count("__getattr__") == 1


def test_a_name_for_a_length_of_time_has_one_meaning():
    sources = [path.read_text(encoding="utf-8") for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    names = [name for text in sources for name in re.findall(r"^((?:HOUR|DAY|WEEK|MONTH|YEAR)\w*) =", text, re.M)]
    assert "YEAR" in names
    assert len(names) == len(set(names))


def test_the_command_starts_without_the_heavy_libraries():
    code = "import sys, scenarios.cli.main; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "pandas", "scipy", "numba", "matplotlib", "pydantic"}.isdisjoint(loaded)
