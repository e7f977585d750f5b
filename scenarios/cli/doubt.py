"""The spread that `run` and `solve` add to their answers, where inputs are in doubt."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from analysis.report.document import Document

if TYPE_CHECKING:
    from analysis.uncertainty.spread import Spread
    from scenarios.reading.doubts import Doubts

_UNSOLVED = 'The solver cannot give the spread that the doubt in the inputs adds; "repairnet run" does.'


def add_doubt(document: Document, doubts: "Doubts", find: Callable[[], "Spread | None"], lead: str | None) -> None:
    """Ctrl-C leaves the figures at the written values."""
    from analysis.answers.doubt import IF_EXACT, add_spread
    from scenarios.studies.uncertainty import STOPPED

    document.warnings += doubts.notes
    try:
        if doubts.active and document.json.get("interrupted"):
            document.warnings.append(STOPPED)
        elif doubts.active and (spread := find()):
            add_spread(document, spread, lead)
        elif doubts.active:
            document.answer = f"{IF_EXACT} {document.answer}"
            document.warnings.append(_UNSOLVED)
    except KeyboardInterrupt:
        document.warnings.append(STOPPED)
        document.json["interrupted"] = True
    document.json["warnings"] = document.warnings
