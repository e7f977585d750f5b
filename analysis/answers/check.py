"""What `check` prints."""

from typing import Any

from analysis.answers.assumptions import MOST_LINES, alike_together, readings_of, window_in_words
from analysis.estimates.pitfalls import pitfalls
from analysis.report.document import Document, Table
from analysis.text.numbers import counted
from des_model.errors import some
from des_model.model.model import Model
from des_model.version import JSON_FORMAT


def check_document(model: Model, variants: list[str]) -> Document:
    """How each line of a scenario was read."""
    parts = {"units": len(model.members), "nodes": len(model.nodes), "links": len(model.links)}
    parts |= {"services": len(model.services), "crew pools": len(model.crews), "variants": len(variants)}
    sizes = ", ".join(counted(count, noun[:-1]) for noun, count in parts.items() if count)
    readings = readings_of(model)
    warnings = pitfalls(model)
    json: dict[str, Any] = {
        "format": JSON_FORMAT,
        "scenario": model.name,
        "horizon_h": model.horizon,
        "warmup_h": model.warmup,
    }
    json |= {title.lower(): lines for title, lines in readings.items()}
    json |= {"variants": variants, "warnings": warnings}
    document = Document(f"{model.name}: checked", f"No errors. It has {sizes}. {window_in_words(model)}", json)
    document.warnings += warnings
    add_readings(document, readings)
    if variants:
        document.answer += f" Its variants are {some(variants, MOST_LINES)}."
    return document


def add_readings(document: Document, readings: dict[str, dict[str, str]]) -> None:
    """A table under each title, in which like readings share a row."""
    for title, lines in readings.items():
        rows = alike_together(lines)
        more = f"And {len(rows) - 5 * MOST_LINES:,} more; --json has them all." if len(rows) > 5 * MOST_LINES else ""
        if rows:
            document.tables.append(
                Table(title.lower(), title, ["name", "reading"], rows[: 5 * MOST_LINES], caption=more)
            )
