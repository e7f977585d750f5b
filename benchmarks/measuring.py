"""What the benchmarks share."""

import json
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

CASES = Path(__file__).parents[1] / "tests" / "cases"
FAULTS = CASES.with_name("faults")


def processor() -> str:
    """The processor's name, with its family and model where Linux gives them."""
    about = Path("/proc/cpuinfo")
    fields = (
        dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)", about.read_text(), re.M)) if about.exists() else {}
    )
    if len(fields) < 3:
        return platform.processor() or platform.machine()
    return f"{fields['model name']}, family {fields['cpu family']}, model {fields['model']}"


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def in_turns(*works: Callable[[], object], rounds: int = 7) -> list[float]:
    """Each one's median time. They take turns, so that a busy spell on the machine falls on all alike."""
    for work in works:
        work()
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def process(*command: object, **environment: str) -> tuple[float, float, str]:
    """A fresh process's seconds, peak megabytes and output."""
    started = time.perf_counter()
    words = list(map(str, command))
    child = subprocess.Popen(
        words, env=os.environ | environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    output = child.stdout.read() if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{json.dumps(words)} failed")
    return time.perf_counter() - started, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output


def repairnet(*arguments: object) -> tuple[float, float, str]:
    return process(Path(sys.executable).with_name("repairnet"), *arguments)


class Targets:
    """Prints each figure beside its target, and exits with 1 at the end if any was missed."""

    def __init__(self) -> None:
        self.missed = False

    def at_least(self, what: str, value: float, target: float, detail: str = "") -> None:
        self._show(what, value, f"at least {target:g}", value >= target, detail)

    def at_most(self, what: str, value: float, target: float, detail: str = "") -> None:
        self._show(what, value, f"at most {target:g}", value <= target, detail)

    def finish(self) -> None:
        sys.exit(int(self.missed))

    def _show(self, what: str, value: float, target: str, met: bool, detail: str) -> None:
        self.missed |= not met
        print(f"{what:62} {value:8.3g}  {target:14} {'met' if met else 'MISSED':7} {detail}", flush=True)


@contextmanager
def checked_out(commit: str) -> Iterator[str]:
    """A folder that holds the project as it was at a commit."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", commit], cwd=CASES.parents[1], capture_output=True, check=True
        ).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield folder
