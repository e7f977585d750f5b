"""Small logs as text, in which `|` ends a line, and what their fits say."""

import datetime as dt

YEAR_2024 = {"since": "2024-01-01", "until": "2025-01-01"}
DAYS = [("A", "2024-01-15"), ("B", "2024-03-18"), ("A", "2024-06-20")]


def three(header, row):
    """Three outages of two assets, on day `d`. `later` is ten days on."""
    rows = (
        row.format(n=n, a=asset, d=day, later=dt.date.fromisoformat(day) + dt.timedelta(10))
        for n, (asset, day) in enumerate(DAYS)
    )
    return "|".join([header, *rows])


def figure(result, name):
    return result.summary[name].iloc[0]


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)
