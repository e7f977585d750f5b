"""Counter-based random streams: a variate depends on (seed, owner, purpose, replication, number) and nothing else."""

import math
from collections.abc import Iterator
from hashlib import blake2b

GOLDEN = 0x9E3779B97F4A7C15
FIRST_MIX = 0xBF58476D1CE4E5B9
SECOND_MIX = 0x94D049BB133111EB
_BITS = 2**64 - 1

# A member's purposes. Their order is the layout of its streams in the compiled engine.
PURPOSES = ("life", "repair", "switch delay", "switch failure", "travel", "lead time", "maintenance", "detection")
LIFE, REPAIR, SWITCH_DELAY, SWITCH_FAILURE, TRAVEL, LEAD_TIME, MAINTENANCE, DETECTION = range(len(PURPOSES))
SHOCK_PURPOSES = ("shock times", "shock hits")
SHOCK_TIMES, SHOCK_HITS = range(len(SHOCK_PURPOSES))


def stream_key(seed: int, owner: str, purpose: str) -> int:
    """The key of a stream. It rests on names, so that variants of a model share their draws."""
    digest = blake2b(f"{seed}\0{purpose}\0{owner}".encode(errors="backslashreplace"), digest_size=8).digest()
    return int.from_bytes(digest, "little")


def children(key: int) -> Iterator[int]:
    """The SplitMix64 generator (Steele, Lea and Flood, 2014), started at `key`."""
    while True:
        key = (key + GOLDEN) & _BITS
        bits = ((key ^ (key >> 30)) * FIRST_MIX) & _BITS
        bits = ((bits ^ (bits >> 27)) * SECOND_MIX) & _BITS
        yield bits ^ (bits >> 31)


def child(key: int, number: int) -> int:
    """Output `number` of that generator, without those before it."""
    return next(children(key + number * GOLDEN))


def uniform(bits: int) -> float:
    """A number strictly between 0 and 1."""
    return ((bits & 0xFFFFFFFFFFFFF) + 0.5) * 2.0**-52


def standard_normal(longer: float) -> float:
    """The standard normal value with this upper tail: Abramowitz and Stegun 26.2.22, then a Halley step, to 1e-8."""
    tail = min(longer, 1 - longer)
    root = math.sqrt(-2 * math.log(tail))
    value = root - (2.30753 + 0.27061 * root) / (1 + root * (0.99229 + 0.04481 * root))
    step = (math.erfc(value / math.sqrt(2.0)) / 2 - tail) * math.sqrt(2 * math.pi) * math.exp(value * value / 2)
    value += step / (1 - value * step / 2)
    return value if longer < 0.5 else -value
