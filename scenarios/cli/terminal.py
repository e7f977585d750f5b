"""Tables on standard output; messages and progress on standard error. Users' text is never read as markup."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from analysis.report.document import Document, Table
from analysis.text.escaping import is_numeric, printable

if TYPE_CHECKING:
    from rich.console import Console, RenderableType
    from rich.text import Text

_PIPED_WIDTH = 160
_BAR_AFTER_S = 1.0
SOLVING = "solving; share of the work allowed"


def say(message: str, style: str = "") -> None:
    console = _console(stderr=True)
    console.print(_text(message, style), soft_wrap=not console.is_terminal)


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
    log.handlers = [ToTerminal()]
    log.propagate = False
    log.setLevel(logging.INFO)


@contextmanager
def progress_bar(what: str = "replications") -> Iterator[Callable[[int, int], None]]:
    """A bar that appears once work has gone on for a second, and only on a terminal."""
    from rich import progress

    console = _console(stderr=True)
    started = time.monotonic()
    counts = (progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    columns = (progress.BarColumn(), *(counts if what == "replications" else [progress.TaskProgressColumn()]))
    bar = progress.Progress(what, *columns, console=console, transient=True)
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
    from rich.cells import cell_len

    columns = list(zip(table.header, *table.rows, strict=True))
    widest_words = [max((cell_len(word) for cell in column for word in cell.split()), default=0) for column in columns]
    console.print()
    console.print(_text(table.title, "bold"))
    if sum(widest_words) + 2 * (len(columns) - 1) <= console.width:
        console.print(_in_columns(table, _widths(columns, widest_words, console.width)))
    else:  # no layout in columns would keep the words whole
        headings = [" ".join(heading.split()) for heading in table.header]
        for row in table.rows:
            labelled = (f"{heading} {cell}".strip() for heading, cell in zip(headings, row, strict=True) if cell)
            console.print(_text("; ".join(labelled) + "\n"))
    if table.caption:
        console.print(_text(table.caption, "dim"), soft_wrap=not console.is_terminal)


def _in_columns(table: Table, widths: list[int]) -> "RenderableType":
    from rich import box
    from rich.table import Table as RichTable

    shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, (heading, width) in enumerate(zip(table.header, widths, strict=True)):
        numeric = index > 0 and is_numeric([row[index] for row in table.rows])
        shown.add_column(_text(heading), justify="right" if numeric else "left", width=width, overflow="fold")
    for row in table.rows:
        shown.add_row(*map(_text, row))
    return shown


def _widths(columns: list[tuple[str, ...]], least: list[int], room: int) -> list[int]:
    """Narrow first the columns that have the most to give, and none below its longest word."""
    from rich.cells import cell_len

    lines = [[line for cell in column for line in printable(cell).split("\n")] for column in columns]
    widths = [max(1, *map(cell_len, column)) for column in lines]
    for _ in range(sum(widths) + 2 * (len(widths) - 1) - room):
        widths[max(range(len(widths)), key=lambda index: widths[index] - least[index])] -= 1
    return widths


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")  # a name may be in a script that the terminal lacks
    return Console(stderr=stderr, highlight=False, width=None if stream.isatty() else _PIPED_WIDTH)


def _text(words: str, style: str = "") -> "Text":
    from rich.text import Text

    return Text(printable(words), style)
