"""Hands a command's answer over: to the terminal or as JSON, and to a folder."""

import json
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from analysis.report.document import Document
from scenarios.cli.terminal import say, show

if TYPE_CHECKING:
    from scenarios.reading.scenario import Scenario


def check_out(out: Path | None) -> None:
    """Refuse a folder that cannot take a report before the work is done, not after."""
    if out is not None:
        from analysis.report.folder import check_folder

        check_folder(out)


def deliver(document: Document, as_json: bool, out: Path | None, scenario: "Scenario | None" = None) -> None:
    """With a `scenario`, the folder also gets it as a file that stands alone."""
    if document.json.get("interrupted"):
        document.answer = f"Stopped early, so this is provisional. {document.answer}"
    if as_json:
        print(json.dumps(document.json, indent=2, allow_nan=False))
    else:
        show(document)
    sys.stdout.flush()
    for warning in document.warnings:
        say(f"warning: {warning}", "yellow")
    if out is not None:
        _write(document, out, scenario)
    if document.json.get("interrupted"):
        raise typer.Exit(130)


def _write(document: Document, out: Path, scenario: "Scenario | None") -> None:
    from analysis.report.folder import write_folder
    from scenarios.reading.resolved import resolved_files

    command = shlex.join(["repairnet", *sys.argv[1:]])
    if scenario is not None:
        heading = f"The scenario as it was run, with any variant and --set written in. It was run by:\n  {command}"
        document.files |= resolved_files(scenario, heading=heading)
    for note in write_folder(document, out, command):
        say(note)
    say(f"Wrote {out / 'report.html'}")
