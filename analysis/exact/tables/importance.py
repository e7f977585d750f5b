"""Which units matter most to a service."""

import numpy as np
import pandas as pd

from analysis.exact.parts.part import worsening
from analysis.exact.solution import Solution
from analysis.exact.tables.moment import Moment


def importance(solution: Solution, service: str) -> pd.DataFrame:
    """By unit or group, most critical first. `attrs["when"]` is the moment described.

    `birnbaum` is the chance that the rest are in a state where this unit decides the matter. `criticality` is the
    chance that it is down and decides the matter, given that the service is down. Both use the joint distribution, so
    they hold under shared crews, and are the classical measures for independent units.
    """
    moment = Moment(solution, service)
    logic = moment.service.logic
    moment.system.budget.spend_on_arrays(len(moment.items) * logic.cells * 20, "the importance of every unit")
    actual = moment.chances(logic)
    rows = []
    for item in moment.items:
        mended, broken = (moment.chances(logic.holding(item, up)) for up in (True, False))
        rows.append((float(worsening(mended, broken)), worsening(mended, actual) / actual[1] if actual[1] else np.nan))
    frame = pd.DataFrame(rows, columns=["birnbaum", "criticality"], index=pd.Index(moment.names, name="unit"))
    frame.insert(0, "unavailability", moment.shares_down())
    frame = frame.sort_values("criticality", ascending=False, kind="stable", key=lambda column: column.round(12))
    frame.attrs["when"] = moment.when
    return frame
