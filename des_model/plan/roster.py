"""A pool's weekly duty, as the sorted ticks at which shifts start and end. Numba compiles the look-ups as they are."""

from collections.abc import Sequence

from des_model.plan.ticks import NEVER, WEEK_TICKS, ticks


def shift_edges(hours: tuple[tuple[float, float], ...] | None) -> tuple[int, ...]:
    """Start, end, start, end... within one week, with overlapping shifts merged."""
    if hours is None:
        return (0, WEEK_TICKS)
    shifts = [(ticks(start), ticks(end)) for start, end in hours]
    pieces = [(start, min(end, WEEK_TICKS)) for start, end in shifts] + [
        (0, end - WEEK_TICKS) for _, end in shifts if end > WEEK_TICKS
    ]
    edges: list[int] = []
    for start, end in sorted(pieces):
        if edges and start <= edges[-1]:
            edges[-1] = max(edges[-1], end)
        elif start < end:
            edges += [start, end]
    return tuple(edges)


def can_arrive_within(roster: Sequence[int], journey: int, hours: Sequence[int]) -> bool:
    """Whether a crew that sets out on duty, with a journey of up to this length, may arrive within those hours."""
    shifts = zip(roster[::2], roster[1::2], strict=True)
    return any(rostered_by(hours, end + journey) > rostered_by(hours, start) for start, end in shifts)


def duty_at(edges: Sequence[int], time: int) -> tuple[bool, int]:
    """Whether crews are on duty, and until when that is sure to hold."""
    week_start = time - time % WEEK_TICKS
    for index in range(len(edges)):
        if time < week_start + edges[index]:
            return index % 2 == 1, week_start + edges[index]
    return False, (week_start + WEEK_TICKS + edges[0] if len(edges) else NEVER)


def rostered_by(edges: Sequence[int], time: int) -> int:
    """One crew's time on duty from 0 to `time`."""
    weeks = time // WEEK_TICKS
    rest = time % WEEK_TICKS
    total = 0
    for index in range(0, len(edges), 2):
        length = edges[index + 1] - edges[index]
        total += weeks * length + min(length, max(0, rest - edges[index]))
    return total


def after_duty(edges: Sequence[int], time: int, duration: int) -> int:
    """When work ends that starts at `time` and rests between shifts."""
    if duration == 0:
        return time
    weekly = rostered_by(edges, WEEK_TICKS)
    weeks, rest = divmod(rostered_by(edges, time) + duration - 1, weekly)
    if weeks < NEVER // WEEK_TICKS:
        for index in range(0, len(edges), 2):
            if edges[index] + rest < edges[index + 1]:
                return weeks * WEEK_TICKS + edges[index] + rest + 1
            rest -= edges[index + 1] - edges[index]
    return NEVER
