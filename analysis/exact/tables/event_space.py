"""The event-space method: every combination of units up and down, with its chance and whether the service works."""

from itertools import product

import numpy as np
import pandas as pd

from analysis.exact.figure import TooLarge
from analysis.exact.solution import Solution
from analysis.exact.tables.moment import Moment

MOST_UNITS = 12


def event_space(solution: Solution, service: str) -> pd.DataFrame:
    """Columns: `down` (names), `failed` (their number), `probability` and `works`. `attrs["when"]` is the moment."""
    moment = Moment(solution, service)
    count = len(moment.items)
    if count > MOST_UNITS:
        raise TooLarge(f"{count:,} units are past the limit of {MOST_UNITS} for an event space; use --cut-sets")
    down = np.array(sorted(product((True, False), repeat=count), key=sum), bool).reshape(2**count, count)
    chances = np.ones(len(down))
    for part in (moment.service.part_of[scope.items[0]] for scope in moment.service.blocks):
        columns = [place for place, item in enumerate(moment.items) if item in part]
        patterns, which = np.unique(down[:, columns], axis=0, return_inverse=True)
        states = ({moment.items[c]: not failed for c, failed in zip(columns, row, strict=True)} for row in patterns)
        chances *= np.array([moment.chance_of(part, up) for up in states])[which.ravel()]
    names = [tuple(name for name, failed in zip(moment.names, row, strict=True) if failed) for row in down]
    frame = pd.DataFrame(
        {"down": names, "failed": down.sum(axis=1), "probability": chances, "works": moment.service_up(down)}
    )
    frame.attrs["when"] = moment.when
    return frame
