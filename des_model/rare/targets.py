"""A target is one way for an outage to come about: so many of these units, out for this cause, and so on."""

from dataclasses import dataclass, field

from des_model.plan.events import NOBODY

# Why a unit is out. OWN takes in the two after it, which are own failures that find their store empty.
OWN, FIRST_SHORT, LATER_SHORT = range(3)
REFUSED = 3  # it failed on demand
UNFORCED = 4  # its life has no hazard rate, so no branch can end it
VISITED = 5  # it is under maintenance
DISPLACED = 6  # it was repaired, and has stood by ever since
GROUP_DOWN = 7  # of a whole group, whose battery is flat or whose standby is not yet in
DUE = 8  # of no unit: a date for maintenance has passed, and the branch was there before it
EMPTIED = 9  # a shock's victims took parts, and their store has not been full since
HIT = 10  # by a shock

MOST_STEPS = 16  # failures that one branch may force; with more, a few weights would outweigh all the rest


@dataclass(frozen=True)
class Term:
    """At least `count` of these `members` are out for this `cause`.

    `subject` is the shock, store or group, if there is one. A member that uses one of the stores in `short` counts only
    if it found that store empty. A branch takes `steps` forced failures or strikes to bring the term about.

    A member stays out for about so many `hours`, of which `delay` is due to the rest of the target.
    """

    cause: int
    members: tuple[int, ...]
    count: int
    subject: int = NOBODY
    short: frozenset[int] = frozenset()
    steps: int = 0
    hours: float = field(default=1.0, compare=False)
    delay: float = field(default=0.0, compare=False)


Terms = frozenset[Term]


@dataclass
class Target:
    """It holds while all its `terms` do. The forced part of it comes about at a `rate` per hour, were nothing delayed.

    A `catch_all` is aimed at no cut, and is there for what the list may lack.
    """

    terms: Terms
    rate: float
    catch_all: bool = False

    @property
    def steps(self) -> int:
        """The failures and strikes that a branch forces."""
        return sum(term.steps for term in self.terms)
