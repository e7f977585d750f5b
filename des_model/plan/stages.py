"""What down time waits for. Totals are kept beside those of the causes, as if each stage were one more group."""

STAGES = ("undetected", "part", "crew", "travel", "repair", "switching", "planned")
UNDETECTED, PART, CREW, TRAVEL, REPAIR, SWITCH_OVER, PLANNED = range(len(STAGES))


def share_of(start: int, end: int, among: int) -> int:
    """One share of a stretch of time. The shares of its pieces add up to the same, however it is cut."""
    return end // among - start // among
