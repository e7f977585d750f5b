"""Snapshot Monte Carlo: draw each unit up or down, with no clock, and count how often the service is down."""

import numpy as np
import pandas as pd

from analysis.exact.parts.part import combine, fold_one
from analysis.exact.solution import Solution
from analysis.exact.tables.moment import Moment
from des_model.errors import InputError

MOST_DRAWS = 10_000_000
SEQUENCES = 2
POINTS = 300


def snapshots(solution: Solution, service: str, draws: int = 6_000, seed: int = 1) -> pd.DataFrame:
    """The running share of draws with the service down, in two sequences.

    Columns: `draws`, `down_1`, `share_1`, `down_2`, `share_2`, and the `limit` that both tend to. Units are drawn
    independently, each with its exact share of down time, so where they share crews or shocks the limit is not the
    service's unavailability.
    """
    if not 1 <= draws <= MOST_DRAWS:
        raise InputError(f"the number of snapshots must lie between 1 and {MOST_DRAWS:,}, not {draws:,}")
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    moment = Moment(solution, service)
    logic = moment.service.logic
    shares = moment.shares_down()
    moment.system.budget.spend_on_arrays(SEQUENCES * draws * len(logic.layers), f"drawing {draws:,} snapshots")
    counts = np.unique(np.ceil(np.arange(1, POINTS + 1) * draws / POINTS).astype(int))
    frame = pd.DataFrame({"draws": counts})
    batch = max(1, 5_000_000 // (len(shares) + 1))
    for number, stream in enumerate(np.random.default_rng(seed).spawn(SEQUENCES), start=1):
        sizes = (min(batch, draws - done) for done in range(0, draws, batch))
        up = np.concatenate([moment.service_up(stream.random((size, len(shares))) < shares) for size in sizes])
        frame[f"down_{number}"] = np.cumsum(~up)[counts - 1]
        frame[f"share_{number}"] = frame[f"down_{number}"] / counts
    down = dict(zip(moment.items, shares, strict=True))
    rows = (np.array([[1 - down.get(layer.item, 0)], [down.get(layer.item, 0)], [0]]) for layer in logic.layers)
    frame["limit"] = combine(list(map(fold_one, logic.layers, rows)), logic.root)[1, 0]
    frame.attrs["when"] = moment.when
    return frame
