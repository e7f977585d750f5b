"""Which units matter most to a service."""

import numpy as np
import pandas as pd

from analysis.exact.figure import Array, Declined
from analysis.exact.parts.part import worsening
from analysis.exact.solution import Solution
from analysis.exact.structure.minimal_cuts import cut_through
from analysis.exact.tables.moment import Moment


def importance(solution: Solution, service: str) -> pd.DataFrame:
    """By unit or group, most critical first. `attrs["when"]` is the moment described.

    `birnbaum` is the chance that the rest are in a state where this unit decides the matter. `criticality` is the
    chance that it is down and decides the matter, given that the service is down. `fussell_vesely` is the chance that a
    minimal cut set which holds it is down, given the same; it is NaN where the sets are too many. `raw` (risk
    achievement worth) is the factor by which unavailability grows with the unit always down, and `rrw` (risk reduction
    worth) that by which it falls with the unit always up.

    All use the joint distribution of the other units as they are, so they hold under shared crews. They are the
    classical measures for independent units.
    """
    moment = Moment(solution, service)
    logic = moment.service.logic
    moment.system.budget.spend_on_arrays(len(moment.items) * logic.cells * 20, "the importance of every unit")
    actual = moment.chances(logic)
    rows = []
    for item in moment.items:
        mended, broken = (moment.chances(logic.holding(item, up)) for up in (True, False))
        with np.errstate(all="ignore"):
            ratios = (worsening(mended, actual) / actual[1], broken[1] / actual[1], actual[1] / mended[1])
        rows.append((float(worsening(mended, broken)), *ratios))
    columns = ["birnbaum", "criticality", "raw", "rrw"]
    frame = pd.DataFrame(rows, columns=columns, index=pd.Index(moment.names, name="unit"))
    frame.insert(2, "fussell_vesely", _in_cuts(moment) / (actual[1] or np.nan))
    frame.insert(0, "unavailability", moment.shares_down())
    frame = frame.sort_values("criticality", ascending=False, kind="stable", key=lambda column: column.round(12))
    frame.attrs["when"] = moment.when
    return frame


def _in_cuts(moment: Moment) -> Array:
    """For each item, the chance that a minimal cut set which holds it is down."""
    chances = []
    try:
        for item in moment.items:
            logic, work = cut_through(moment.service.logic, item)
            moment.system.budget.spend(5 * work)
            chances.append(moment.chances(logic)[1])
    except Declined:
        return np.full(len(moment.items), np.nan)
    return np.array(chances)
