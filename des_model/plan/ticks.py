"""Time in whole microseconds, and the arithmetic of ageing in it. Numba compiles these functions as they are."""

HOUR_TICKS = 3_600_000_000
WEEK_TICKS = 168 * HOUR_TICKS
MONTH_TICKS = 730 * HOUR_TICKS
YEAR_TICKS = 8760 * HOUR_TICKS
NEVER = 2**61  # far past any run, and a few of them still add up within 64 bits


def ticks(hours: float) -> int:
    """Hours as the nearest whole number of ticks, and `NEVER` at most."""
    rounded = hours * HOUR_TICKS + 0.5
    return int(rounded) if rounded < NEVER else NEVER


def time_to_use(life: int, pace: float) -> int:
    """How long this much life lasts when it is used at this pace."""
    if pace == 1:
        return life
    return int(life / pace + 0.5) if life < NEVER * pace else NEVER


def life_left(life: int, pace: float, elapsed: int) -> int:
    """What remains after ageing at this pace. Rounding neither ends a life early nor lets one outlast its end."""
    if pace == 1:
        return life - elapsed
    if pace == 0:
        return life
    return max(1, life - int(elapsed * pace + 0.5)) if elapsed < time_to_use(life, pace) else 0


def next_date(time: int, first: int, interval: int) -> int:
    """Of the dates that start at `first` and follow at this interval, the earliest that is not yet past."""
    return first + (max(0, time - first) + interval - 1) // interval * interval


def recharged(charge: int, holdup: int, recharge: int, elapsed: int) -> int:
    """How long a battery lasts after filling for some time. Filling for no time at all adds nothing."""
    if not elapsed:
        return charge
    return holdup if elapsed >= recharge else min(holdup, charge + int(float(elapsed) / recharge * holdup + 0.5))
