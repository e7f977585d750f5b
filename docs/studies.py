"""Writes studies.md: each paper's printed figures beside the exact and the simulated ones."""

from pathlib import Path

from analysis import validate
from analysis.answers.validate import validate_document
from analysis.validation.validate import Validation
from scenarios import load

STUDIES = ("railway", "railway-station", "block-diagrams", "mine-radio", "optical-link", "mirrored-system")
OPENING = """# Published studies

Five papers ship as six scenarios, with their printed figures as claims. The papers hold slips: repairnet computes
the right value, and shows which printed figures stand. A figure is confirmed if it is right to one unit in its
last digit.

`python docs/studies.py` makes this page, from `repairnet validate NAME` for each scenario.
"""


def section(validation: Validation) -> str:
    model, document = validation.model, validate_document(validation)
    table = {table.name: table for table in document.tables}["claims" if model.claims else "validation"]
    rows = (
        table.rows if model.claims else [row for row in table.rows if row[1].endswith(("availability", "reliability"))]
    )
    header = ["printed" if heading == "claimed" else heading for heading in table.header]
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    parts = [f"## {model.name}", model.source, model.description, document.answer, "\n".join(lines), table.caption]
    parts += document.warnings
    return "\n" + "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    page = OPENING + "".join(section(validate(load(name))) for name in STUDIES)
    Path(__file__).with_suffix(".md").write_text(page, encoding="utf-8")
