"""Limits on the work of a solution. They count steps, not seconds, so an answer does not depend on the machine."""

from dataclasses import dataclass

from analysis.exact.figure import TooLarge

STATES = 250_000
MOST_STATES = 5_000_000  # that a user may ask for
FIRST_TRUNCATION = 20_000  # states kept at first, where the whole chain is out of reach
TRANSITIONS_PER_STATE = 8  # on average, at the state limit
PHASES = 50
SHOCK_OUTCOMES = 4_096
WRITTEN_STATES = 300  # of a hand-written chain whose rates vary with time
FRONTIER_STATES = 1_000_000
DIAGRAM_STEPS = 3_000_000
DIAGRAM_CELLS = 20_000_000
ARRAY_WORK = 2_000_000_000  # array elements touched by one numerical method
TOTAL_STEPS = 60_000_000  # once these are spent, no further figure is begun

ELEMENTS_PER_STEP = 100
SIMULATE = "simulate it with `repairnet run`"


@dataclass
class Budget:
    """A step is about the cost of one dictionary look-up and the lines around it."""

    max_states: int = STATES
    first_states: int = FIRST_TRUNCATION
    spent: float = 0.0

    def spend(self, steps: float) -> None:
        self.spent += steps

    def spend_on_arrays(self, elements: float, job: str) -> None:
        if elements > ARRAY_WORK:
            raise TooLarge(f"{job} is past the limit of {ARRAY_WORK:.0e} array operations; {SIMULATE}")
        self.spent += elements / ELEMENTS_PER_STEP

    def check(self) -> None:
        if self.spent > TOTAL_STEPS * max(1, self.max_states / STATES):
            raise TooLarge(f"the work allowed for one solution is spent; ask for fewer with --service, or {SIMULATE}")
