"""Tables on standard output; messages and progress on standard error. Users' text is never read as markup."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from analysis.report.document import Document, Table
from analysis.report.words import is_numeric, printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

_PIPED_WIDTH = 160
_BAR_AFTER_S = 1.0


def say(message: str, style: str = "") -> None:
    _console(stderr=True).print(_text(message, style), soft_wrap=True)


def show(document: Document) -> None:
    console = _console()
    console.print(_text(document.title, "bold"))
    console.print(_text(document.answer), soft_wrap=not console.is_terminal)
    for table in document.tables:
        if table.in_terminal and table.header:
            _show_table(console, table)


def show_log() -> None:
    """The library's few messages, such as the one about the first compile."""

    class ToTerminal(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(record.getMessage())

    log = logging.getLogger("repairnet")
    log.handlers, log.propagate = [ToTerminal()], False
    log.setLevel(logging.INFO)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar that appears once work has gone on for a second, and only on a terminal."""
    from rich import progress

    console, started = _console(stderr=True), time.monotonic()
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    bar = progress.Progress("replications", *columns, console=console, transient=True)
    task = bar.add_task("")

    def update(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if console.is_terminal and time.monotonic() - started > _BAR_AFTER_S:
            bar.start()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()


def _show_table(console: "Console", table: Table) -> None:
    from rich import box
    from rich.table import Table as RichTable

    shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(table.header):
        numeric = index > 0 and is_numeric([row[index] for row in table.rows])
        shown.add_column(_text(heading), justify="right" if numeric else "left", overflow="fold")
    for row in table.rows:
        shown.add_row(*map(_text, row))
    console.print()
    console.print(_text(table.title, "bold"))
    console.print(shown)
    if table.caption:
        console.print(_text(table.caption, "dim"), soft_wrap=not console.is_terminal)


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")  # a name may be in a script that the terminal lacks
    return Console(stderr=stderr, highlight=False, width=None if stream.isatty() else _PIPED_WIDTH)


def _text(words: str, style: str = "") -> "Text":
    from rich.text import Text

    return Text(printable(words), style)
