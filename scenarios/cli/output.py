"""Hands a command's answer over: to the terminal or as JSON, and to a folder."""

import json
import shlex
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from analysis.report.document import Document
from analysis.text.escaping import printable
from scenarios.cli import exits
from scenarios.cli.terminal import say, show

if TYPE_CHECKING:
    from scenarios.reading.scenario import Scenario


def check_out(out: Path | None) -> None:
    """Refuse a folder that cannot take a report before the work is done, not after."""
    if out is not None:
        from analysis.report.folder import check_folder

        check_folder(out)


def deliver(document: Document, as_json: bool, out: Path | None, scenario: "Scenario | None" = None) -> None:
    """With a `scenario`, the folder also gets it as a file that stands alone.

    The folder is written first, since standard output may be closed. If that fails, the answer is still shown.
    """
    if document.json.get("interrupted"):
        document.answer = f"Stopped early, so this is provisional. {document.answer}"
    document.json.setdefault("warnings", document.warnings)
    notes = []
    try:
        if out is not None:
            notes = _write(document, out, scenario)
    finally:
        _show(document, as_json, notes)
    if document.json.get("interrupted"):
        raise typer.Exit(exits.stopped())


def command_line() -> str:
    """As it would be typed again on this system."""
    words = ["repairnet", *sys.argv[1:]]
    return printable(subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words))


def _show(document: Document, as_json: bool, notes: list[str]) -> None:
    try:
        if as_json:
            print(json.dumps(document.json, indent=2, allow_nan=False))
        else:
            show(document)
        sys.stdout.flush()
    finally:
        for warning in document.warnings:
            say(f"warning: {warning}", "yellow")
        for note in notes:
            say(note)


def _write(document: Document, out: Path, scenario: "Scenario | None") -> list[str]:
    from analysis.report.folder import write_folder
    from scenarios.reading.resolved import resolved_files

    command = command_line()
    if scenario is not None:
        heading = f"The scenario as it was run, with any variant and --set written in. It was run by:\n  {command}"
        document.files |= resolved_files(scenario, heading=heading)
    return [*write_folder(document, out, command), f"Wrote {out / 'report.html'}"]
