"""A document as one HTML page that needs nothing else."""

import base64
import html
import re
from pathlib import Path

import jinja2

from analysis.report.document import Document
from analysis.text.escaping import is_numeric, printable
from des_model.version import VERSION

_MOST_ROWS = 60
_POWER_OF_TEN = re.compile(r"(\de-\d+)")


def page(document: Document, images: dict[str, bytes], command: str) -> str:
    """The report as one HTML page that holds its own images."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters["as_html"] = _as_html
    tables = [table for table in document.tables if table.header]
    return environment.get_template("page.html").render(
        document=document,
        leading=[table for table in tables if table.in_terminal],
        further=[table for table in tables if not table.in_terminal],
        numeric={
            table.name: [n > 0 and is_numeric([row[n] for row in table.rows]) for n in range(len(table.header))]
            for table in (*tables, *document.inputs)
        },
        images={name: base64.b64encode(image).decode() for name, image in images.items()},
        most_rows=_MOST_ROWS,
        command=command,
        version=VERSION,
    )


def _as_html(text: str) -> str:
    """The text, escaped. A browser would end a line at the minus sign of 4.8e-5, and so show another number."""
    escaped = html.escape(printable(text))
    return _POWER_OF_TEN.sub(r'<span class="whole">\1</span>', escaped)
