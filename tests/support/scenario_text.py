"""Short ways to write scenarios in tests."""

import re
import textwrap
from pathlib import Path

from scenarios import load
from scenarios.reading.yaml_tree import parse

CASES = Path(__file__).parents[1] / "cases"
FAULTS = Path(__file__).parents[1] / "faults"


def model(text, **options):
    """`=10` stands for a fixed law of 10 h."""
    written_out = re.sub(r"=([\d.]+)", r"{law: fixed, value: \1 h}", textwrap.dedent(text))
    return load(parse(written_out, "test")[0], **options)


def case(name, **overrides):
    return load(CASES / f"{name}.yaml", overrides)


def fault(name, **overrides):
    """A scenario that is easy to get wrong."""
    return load(FAULTS / f"{name}.yaml", overrides)
