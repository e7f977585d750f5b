"""`repairnet list`, `new` and `schema`: the ways to a first scenario file."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from analysis.report.document import Document, Table
from des_model.errors import InputError
from des_model.version import JSON_FORMAT
from scenarios.bundled import bundled_files
from scenarios.cli import options
from scenarios.cli.output import deliver
from scenarios.cli.terminal import print_file, say

_FROM = "A topology file, topohub:GROUP/NAME, or a bundled scenario to copy."


def list_bundled(as_json: options.Json = False) -> None:
    """List the bundled scenarios."""
    from scenarios.reading.scenario import Scenario

    found = []
    for name in bundled_files():
        scenario = Scenario.open(bundled_files()[name])
        found.append({"name": name, "description": scenario.file.description, "variants": scenario.variant_names})
    rows = [[str(entry["name"]), str(entry["description"]).split(". ")[0]] for entry in found]
    answer = 'Use a name in place of a file, as in "repairnet run railway". "repairnet new --from NAME" prints one.'
    table = Table("scenarios", "Scenarios", ["name", "what it is"], rows)
    deliver(Document("Bundled scenarios", answer, {"format": JSON_FORMAT, "scenarios": found}, [table]), as_json, None)


def new(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Where to write it; it is printed by default.")
    ] = None,
    start: Annotated[str | None, typer.Option("--from", metavar="FILE", help=_FROM)] = None,
    nodes: Annotated[
        str | None, typer.Option("--nodes", metavar="FILE", help="The nodes that go with a table or a map of links.")
    ] = None,
    end_columns: Annotated[
        str | None, typer.Option("--end-columns", metavar="A,B", help="The two columns that give a link's ends.")
    ] = None,
    length_column: Annotated[
        str | None, typer.Option("--length-column", metavar="COLUMN", help="The column that gives its length.")
    ] = None,
    length_unit: Annotated[
        str | None, typer.Option("--length-unit", metavar="UNIT", help="Of lengths that have none: km, m, mi or ft.")
    ] = None,
    both_ways: Annotated[
        bool | None, typer.Option("--both-ways/--no-both-ways", help="Whether a link is listed once from each end.")
    ] = None,
    encoding: options.Encoding = None,
) -> None:
    """Write a commented scenario file to start from."""
    from scenarios.starters.starters import starter
    from scenarios.topologies.options import TopologyOptions

    ends = None if end_columns is None else tuple(name.strip() for name in end_columns.split(","))
    told = TopologyOptions(nodes, encoding, ends, length_column, length_unit, both_ways)
    text, notes = starter(start, told, file.parent if file else Path())
    if file is None:
        print_file(text)
    else:
        _create(file, text)
    for note in notes:
        say(f"note: {note}")
    if file is not None:
        say(f"Wrote {file}. Next: repairnet check {file}")


def schema() -> None:
    """Print the JSON Schema of scenario files, for editors."""
    from scenarios.reading.schema import ScenarioFile

    print(
        json.dumps(
            {"$schema": "https://json-schema.org/draft/2020-12/schema"} | ScenarioFile.model_json_schema(), indent=2
        )
    )


def _create(file: Path, text: str) -> None:
    if os.path.lexists(file):
        raise InputError(f"{file}: already exists, and is left as it is; choose another name")
    try:
        with file.open("x", encoding="utf-8") as out:
            try:
                out.write(text)
                out.flush()
            except OSError:
                file.unlink()
                raise
    except OSError as error:
        raise InputError(f"{file}: cannot be written ({error.strerror}); choose another path") from None
