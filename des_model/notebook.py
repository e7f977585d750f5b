"""How results show in a notebook."""

from html import escape
from typing import Any

_MOST_ROWS = 20


def as_html(owner: object, *tables: Any) -> str:
    """The owner's repr over some tables, each a DataFrame or a list of records. Users' text is escaped."""
    import pandas as pd

    frames = [pd.DataFrame(table) for table in tables]
    shown = (
        frame.to_html(max_rows=_MOST_ROWS, index=any(frame.index.names), na_rep="", float_format="{:.7g}".format)
        for frame in frames
        if len(frame)
    )
    return f"<p><b>{escape(repr(owner).strip('<>'))}</b></p>{''.join(shown)}"
