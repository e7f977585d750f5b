"""Tables on standard output; messages and progress on standard error. Users' text is never read as markup."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from analysis.report.document import Document, Table
from analysis.text.escaping import is_numeric, printable

if TYPE_CHECKING:
    from rich.console import Console, RenderableType
    from rich.text import Text

_PIPED_WIDTH = 160
_TONES = {"good": "green", "bad": "red", "open": "yellow"}
_BAR_AFTER_S = 1.0
REPLICATIONS = "replications"
SOLVING = "solving (share of the work limit)"
SEARCHING = "searching (share of the work limit)"
WEIGHING = "sampling the uncertain inputs"


def say(message: str, style: str = "") -> None:
    """Print a message on standard error."""
    console = _console(stderr=True)
    console.print(_text(message, style), soft_wrap=not console.is_terminal)


def show(document: Document) -> None:
    """Print the document: its answer, its tables, and how it was run."""
    console = _console()
    console.print(_text(document.title, "bold"))
    answer = _text(document.answer)
    if document.verdict:
        answer.stylize(_TONES[document.verdict.tone], 0, len(printable(document.decision)))
    console.print(answer, soft_wrap=not console.is_terminal)
    for table in document.tables:
        if table.in_terminal and table.header:
            _show_table(console, table)
    if document.how:
        console.print(_text(f"\n{document.how}", "dim"), soft_wrap=not console.is_terminal)


def print_file(text: str) -> None:
    """Text that is meant to be saved. Unless it goes to a terminal it is UTF-8, whatever the system's code page."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    print(text, end="", flush=True)


def show_log() -> None:
    """The library's few messages, such as the one about the first compile."""

    class ToTerminal(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(record.getMessage())

    log = logging.getLogger("repairnet")
    log.handlers = [ToTerminal()]
    log.propagate = False
    log.setLevel(logging.INFO)


class ProgressBar:
    """A bar that appears once work has gone on for a second, and only on a terminal. Call it with the work so far."""

    def __init__(self, what: str) -> None:
        from rich import progress

        self.started = time.monotonic()
        columns = (progress.BarColumn(), "{task.fields[done]}", progress.TimeRemainingColumn())
        self.bar = progress.Progress("{task.description}", *columns, console=_console(stderr=True), transient=True)
        self.task = self.bar.add_task(what, done="")
        self.what = what

    def __call__(self, done: int, total: int) -> None:
        words = f"{done:,}/{total:,}" if self.what == REPLICATIONS else f"{done / max(total, 1):.0%}"
        self.bar.update(self.task, completed=done, total=total, done=words)
        if self.bar.console.is_terminal and time.monotonic() - self.started > _BAR_AFTER_S:
            self.bar.start()

    def begin(self, what: str) -> None:
        """Start again, for the next stage of the work."""
        self.what = what
        self.bar.reset(self.task, description=what, done="")


@contextmanager
def progress_bar(what: str = REPLICATIONS) -> Iterator[ProgressBar]:
    """A progress bar that is stopped however the block ends."""
    progress = ProgressBar(what)
    try:
        yield progress
    finally:
        if progress.bar.live.is_started:
            progress.bar.stop()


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

    class Plain(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError  # Rich itself would exit with 1

    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")  # a name may be in a script that the terminal lacks
    return Plain(stderr=stderr, highlight=False, width=None if stream.isatty() else _PIPED_WIDTH)


def _text(words: str, style: str = "") -> "Text":
    from rich.text import Text

    return Text(printable(words), style)
