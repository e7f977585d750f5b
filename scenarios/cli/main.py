"""The `repairnet` command, and the one place where errors become messages and exit codes."""

import os
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from typing import Annotated

import typer

from des_model.errors import InputError, InternalError
from des_model.version import VERSION
from scenarios.cli import check, compare, fit, new, optimize, run, solve, staff, sweep, trace, validate
from scenarios.cli.terminal import say, show_log

app = typer.Typer(
    help="Simulate repairable networks, and hold the results against Markov solutions.",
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


def _saying_when_stopped(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def wrapped(**options: object) -> None:
        try:
            command(**options)
        except KeyboardInterrupt:
            say("Stopped before there was a whole answer to give.")
            raise typer.Exit(130) from None

    return wrapped


for name, command in _COMMANDS.items():
    app.command(name)(_saying_when_stopped(command))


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
    try:
        app(prog_name="repairnet")
    except InputError as error:
        say(f"error: {error}", "red")
        sys.exit(2)
    except InternalError as error:
        say(f"error: {error}", "red")
        sys.exit(3)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        sys.exit(1)
    except Exception:  # Python's own exit code, 1, would pass for a failed validation
        traceback.print_exc()
        say("error: this is a fault in repairnet; please report it with the scenario", "red")
        sys.exit(3)
