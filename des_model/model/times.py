"""Lengths of time in hours, and how to say them."""

import math

WEEK = 168.0
MONTH = 730.0
YEAR = 8760.0
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def spell(hours: float) -> str:
    """Say a length of time in the unit that a person would choose."""
    if math.isinf(hours):
        return "never"
    if hours >= YEAR and (hours >= 100 * YEAR or hours % (YEAR / 2) == 0):
        return f"{hours / YEAR:,.5g} y"
    if hours >= 1000:
        return f"{hours:,.0f} h"
    if hours >= 1 or hours == 0:
        return f"{hours:.4g} h"
    if hours >= 1 / 60:
        return f"{hours * 60:.4g} min"
    return f"{hours * 3600:.4g} s" if hours >= 1 / 3600 else f"{hours * 3.6e6:.4g} ms"
