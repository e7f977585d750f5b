"""The fit of a whole log, as pandas tables."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from typing import NamedTuple

import pandas as pd

from analysis.fitting.groups import GroupFit
from analysis.fitting.likelihood import Interval, mean_between
from analysis.fitting.types_file import types_yaml, uncertainty_yaml
from des_model.errors import some
from des_model.notebook import as_html


class RowFate(NamedTuple):
    """What became of one row of the file."""

    place: str
    fate: str
    used: bool


@dataclass(frozen=True, repr=False)
class LogFit:
    """Distributions fitted to the log in `source`. Times are in hours, and intervals are 95%.

    `groups` holds the fits of each class of asset, and `fates` what became of each row. `assumptions` says how the file
    was read, and `notes` are warnings about it. `window_h` is the time that the log covers. `columns` holds each
    heading, with how it was read.
    """

    source: str
    groups: tuple[GroupFit, ...]
    fates: tuple[RowFate, ...]
    assumptions: tuple[str, ...]
    notes: tuple[str, ...]
    window_h: float | None = None
    columns: tuple[tuple[str, str], ...] = ()

    def __repr__(self) -> str:
        return f"<LogFit of {self.source}: see .summary, .laws, .types_yaml and .warnings>"

    def _repr_html_(self) -> str:
        return as_html(self, self.summary, [{"warning": said} for said in self.warnings])

    @property
    def warnings(self) -> list[str]:
        """The notes on the file, and then each caution once, with the groups that it concerns."""
        shared = defaultdict(list)
        for group in self.groups:
            for caution in group.cautions:
                shared[caution].append(group.name)
        named = len(self.groups) > 1
        return [*self.notes, *(f"{some(names)}: {text}" if named else text for text, names in shared.items())]

    @property
    def types_yaml(self) -> str:
        """The chosen distributions as a scenario's `types:` section."""
        return types_yaml(self.groups)

    @property
    def uncertainty_yaml(self) -> str:
        """The doubt in those types, as a scenario's `uncertainty:` section."""
        return uncertainty_yaml(self.groups)

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each group: what was seen, the distributions chosen, and the trend."""
        return pd.DataFrame([_summary(group) for group in self.groups]).set_index("group")

    @property
    def laws(self) -> pd.DataFrame:
        """A row for each parameter of each distribution fitted."""
        rows = [
            (group.name, what, law.name, law is fits.chosen, law.aic, name, *asdict(interval).values())
            for group in self.groups
            for what, fits in (("life", group.life), ("down time", group.down))
            for law in fits.candidates
            for name, interval in law.parameters.items()
        ]
        return pd.DataFrame(rows, columns=["group", "of", "law", "chosen", "aic", "parameter", "value", "low", "high"])

    @property
    def assets(self) -> pd.DataFrame:
        """For a table of counts, a row for each asset."""
        rows = [
            (group.name, c.asset, c.failures, c.exposure_h, *asdict(mean_between(c.failures, c.exposure_h)).values())
            for group in self.groups
            for c in group.counts
        ]
        columns = ["group", "asset", "failures", "exposure_h", "mtbf_h", "mtbf_h_low", "mtbf_h_high"]
        return pd.DataFrame(rows, columns=columns)

    @property
    def rows(self) -> pd.DataFrame:
        """What became of each row of the file."""
        return pd.DataFrame(self.fates, columns=list(RowFate._fields))


def _summary(group: GroupFit) -> dict[str, object]:
    life = group.life.chosen
    down = group.down.chosen
    return {
        "group": group.name,
        "assets": group.assets,
        "outages": group.outages,
        "failures": group.failures,
        "exposure_h": group.exposure_h,
        **_spread("mtbf_h", group.mtbf_h),
        **_spread("failure_rate_per_h", group.failure_rate_per_h),
        "failure_law": life and life.name,
        **_spread("mean_life_h", life.parameters.get("mean_h") if life else None),
        "repair_law": down and down.name,
        **_spread("mean_down_h", down.parameters["mean_h"] if down else None),
        "trend": group.trend and group.trend.direction,
        "trend_p": group.trend and group.trend.p,
    }


def _spread(name: str, interval: Interval | None) -> dict[str, float]:
    figures = asdict(interval).values() if interval else [float("nan")] * 3
    return dict(zip((name, f"{name}_low", f"{name}_high"), figures, strict=True))
