"""The `repairnet` command, and the one place where errors become messages and exit codes."""

import errno
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Annotated

import typer

from des_model.errors import InputError, InternalError
from des_model.version import VERSION
from scenarios.cli import check, compare, exits, fit, new, optimize, run, solve, staff, sweep, trace, validate
from scenarios.cli.terminal import say, show_log

_NO_ROOM = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))

app = typer.Typer(
    help="Simulate repairable networks, and compare the results with Markov solutions.",
    epilog="Try: repairnet run railway",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "list": new.list_bundled,
    "new": new.new,
    "check": check.check,
    "run": run.run,
    "trace": trace.trace,
    "solve": solve.solve,
    "validate": validate.validate,
    "compare": compare.compare,
    "sweep": sweep.sweep,
    "staff": staff.staff,
    "optimize": optimize.optimize,
    "fit": fit.fit,
    "schema": new.schema,
}


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Typer would end with 1 on a closed pipe, which is the code of a failed validation."""

    @wraps(command)
    def wrapped(**options: object) -> None:
        try:
            command(**options)
            sys.stdout.flush()
        except KeyboardInterrupt:
            say("Stopped before there was a whole answer to give.")
            raise typer.Exit(exits.stopped()) from None
        except BrokenPipeError:
            _drop_output()
            raise typer.Exit(exits.OUTPUT_CLOSED) from None

    return wrapped


def _drop_output() -> None:
    """Otherwise Python tries to write it again as it exits, and complains."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


for name, command in _COMMANDS.items():
    app.command(name)(_guarded(command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"repairnet {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    show_log()


def main() -> None:
    """Run the command line, and exit."""
    exits.stop_on_sigterm()
    try:
        app(prog_name="repairnet")
    except InputError as error:
        say(f"error: {error}", "red")
        sys.exit(exits.BAD_INPUT)
    except InternalError as error:
        say(f"error: {error}", "red")
        sys.exit(exits.OUR_FAULT)
    except Exception as error:  # Python's own exit code, 1, would pass for a failed validation
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            _drop_output()
            say(f"error: {error.filename or 'the output'} cannot be written ({error.strerror}); make room", "red")
            sys.exit(exits.BAD_INPUT)
        traceback.print_exc()
        say("error: this is a fault in repairnet; please report it with the scenario", "red")
        sys.exit(exits.OUR_FAULT)
