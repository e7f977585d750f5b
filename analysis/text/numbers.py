"""Numbers as people read them."""

import math

MISSING = "-"


def number(value: float | None, digits: int = 4) -> str:
    """Round to significant digits, with an exponent only for the very small and very large."""
    if value is None or math.isnan(value):
        return MISSING
    if value == 0 or math.isinf(value):
        return f"{value:g}"
    size = math.floor(math.log10(abs(value)))
    if not -4 < size < 12:
        return f"{value:.{digits - 1}e}".replace("e-0", "e-")
    text = f"{value:,.{max(0, digits - 1 - size)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(share: float | None, digits: int = 3) -> str:
    """A share in per cent. Near 100%, `digits` counts from the first digit that is not a nine."""
    if share is None or math.isnan(share):
        return MISSING
    if not 0.9 < share < 1:
        return number(100 * share, digits) + "%"
    decimals = min(13, digits - 1 - math.floor(math.log10(100 * (1 - share))))
    return f"{100 * share:.{decimals}f}".rstrip("0").rstrip(".") + "%"


def nines(unavailability: float) -> str:
    """Rounded down, so that 2.99 nines never reads as three."""
    return f"{math.floor(-10 * math.log10(unavailability) + 1e-9) / 10:.1f}" if unavailability > 0 else MISSING


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 crew" and "2 crews"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def yearly_scale(hours: float | None) -> tuple[str, float]:
    """The unit in which to show about this many hours a year, and the factor that turns hours into it."""
    if hours and hours < 1 / 600:
        return "s", 3600.0
    return ("h", 1.0) if (hours or 0) >= 5 else ("min", 60.0)
