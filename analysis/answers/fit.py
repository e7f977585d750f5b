"""Which distributions does my outage log support?"""

import math
from collections import Counter
from dataclasses import asdict
from typing import Any

from analysis.answers.cells import filled_columns
from analysis.fitting.groups import Fits, GroupFit
from analysis.fitting.likelihood import TITLES, Candidate, Interval, mean_between
from analysis.fitting.result import LogFit
from analysis.report.document import Document, Plot, Table, plots_later, rows_height
from analysis.text.numbers import MISSING, counted, number
from des_model.model.times import YEAR
from des_model.version import JSON_FORMAT

_GROUPS_PLOTTED = 6
_GROUPS_DETAILED_IN_TERMINAL = 3


def fit_document(fit: LogFit, for_folder: bool = False) -> Document:
    """The answer of `fit`."""
    groups = sorted(fit.groups, key=lambda group: -group.failures)
    if any(group.counts for group in groups):
        tables = [_rates_table(fit, groups, "groups"), _assets_table(fit)]
    else:
        tables = [_rates_table(fit, groups, "rates"), _groups_table(fit, groups), _laws_table(fit, groups)]
    tables.append(Table("columns", "How each column was read", ["column", "read as"], [*map(list, fit.columns)]))
    return Document(
        title=f"Distributions fitted to {fit.source}",
        answer=_answer(groups) + (" Read the warnings before relying on it." if fit.warnings else ""),
        json=_json(fit),
        tables=[*tables, _account_table(fit), *([Table("rows", "", [], [], fit.rows)] if for_folder else [])],
        plots=[
            Plot(
                "mtbf",
                "MTBF, with its 95% interval",
                plots_later("mtbf_ranges", groups),
                height_in=rows_height(len(groups)),
            )
        ]
        + [plot for n, group in enumerate(groups[:_GROUPS_PLOTTED], 1) for plot in _plots(group, n, len(groups))],
        warnings=fit.warnings,
        assumptions=list(fit.assumptions),
        files={"types.yaml": fit.types_yaml + fit.uncertainty_yaml},
    )


def _range(interval: Interval | None, unit: str = "") -> str:
    if interval is None:
        return MISSING
    if math.isinf(interval.value):
        return f"above {number(interval.low, 3)}{unit}"
    return f"{number(interval.value, 3)}{unit} ({number(interval.low, 3)} to {number(interval.high, 3)})"


def _mean(fits: Fits) -> Interval | None:
    return fits.chosen.parameters.get("mean_h") if fits.chosen else None


def _law(fits: Fits) -> str:
    return TITLES[fits.chosen.name] if fits.chosen else MISSING


def _answer(groups: list[GroupFit]) -> str:
    most = groups[0]
    seen = f"{counted(most.failures, 'failure')} on {counted(most.assets, 'asset')}"
    if len(groups) > 1:
        seen = f"Of {len(groups):,} groups, {most.name} failed most, with {seen}"
    if most.life.chosen is None:
        return f"{seen}: the MTBF is likely {_range(most.mtbf_h, ' h')}."
    if not most.life.chosen.renews:
        life = f"Failures follow a {_law(most.life)} process, {_parameters(most.life.chosen)}"
    else:
        life = f"Life is taken as {_law(most.life)} with mean {_range(_mean(most.life), ' h')}"
    down = f", and down time as {_law(most.down)} with mean {_range(_mean(most.down), ' h')}"
    rate = f"the MTBF is {_range(most.mtbf_h, ' h')}"
    rate += f", and the failure rate {_per_year(most.failures, most.exposure_h)} a year"
    return f"{seen}: {rate}. {life}{down if most.down.chosen else ''}. Ranges are 95% intervals."


def _groups_table(fit: LogFit, groups: list[GroupFit]) -> Table:
    header = ["group", "life", "mean life, h", "down time", "mean down, h", "trend"]
    rows = [
        [
            group.name,
            *(_law(group.life), _range(_mean(group.life) if group.life.chosen else group.mtbf_h)),
            *(_law(group.down), _range(_mean(group.down))),
            f"{group.trend.direction} (p = {number(group.trend.p, 2)})" if group.trend else MISSING,
        ]
        for group in groups
    ]
    return Table(
        "groups",
        "Chosen distributions",
        *filled_columns([dict(zip(header, row, strict=True)) for row in rows]),
        fit.summary.reset_index(),
    )


def _parameters(law: Candidate) -> str:
    names = {"scale_h": ("scale", " h"), "initial_rate_per_h": ("initial rate", " /h")}
    shown = {name: value for name, value in law.parameters.items() if name not in ("mean_h", "sd_h")}
    if "mean_h" in law.parameters:
        shown.pop("scale_h", None)
    labels = {name: names.get(name, (name, "")) for name in shown}
    return ", ".join(f"{label} {_range(shown[name], unit)}" for name, (label, unit) in labels.items())


def _laws_table(fit: LogFit, groups: list[GroupFit]) -> Table:
    rows = [
        [
            *(group.name, what, TITLES[law.name] + (" (chosen)" if law is fits.chosen else "")),
            *(_range(law.parameters.get("mean_h")), _parameters(law) or MISSING),
            f"{law.aic - min(other.aic for other in fits.candidates):,.1f}",
        ]
        for group in groups
        for what, fits in (("life", group.life), ("down time", group.down))
        for law in fits.candidates
    ]
    header = ["group", "of", "distribution", "mean, h", "parameters", "AIC over best"]
    first = 1 if len(groups) == 1 else 0
    caption = "A lower AIC is a better fit. A difference under 2 means little, and one over 10 is decisive."
    in_terminal = len(groups) <= _GROUPS_DETAILED_IN_TERMINAL
    return Table(
        "laws",
        "All distributions fitted",
        header[first:],
        [row[first:] for row in rows],
        fit.laws,
        caption,
        in_terminal,
    )


def _per_year(failures: int, exposure_h: float) -> str:
    if not exposure_h:
        return MISSING
    mean = mean_between(failures, exposure_h / YEAR)
    return _range(Interval(1 / mean.value, 1 / mean.high, 1 / mean.low))


def _rates_table(fit: LogFit, groups: list[GroupFit], name: str) -> Table:
    header = ["group", "assets", "failures", "failure rate, per asset and year", "MTBF, h"]
    rows = [
        [g.name, f"{g.assets:,}", f"{g.failures:,}", _per_year(g.failures, g.exposure_h), _range(g.mtbf_h)]
        for g in groups
    ]
    if any(group.km_h for group in groups):
        header.append("per 1000 km and year")
        for row, group in zip(rows, groups, strict=True):
            row.append(_per_year(group.failures, group.km_h / 1000) if group.km_h else MISSING)
    return Table(name, "MTBF and failure rate", header, rows, fit.summary.reset_index())


def _assets_table(fit: LogFit) -> Table:
    rows = [
        [group.name, count.asset, f"{count.failures:,}", _per_year(count.failures, count.exposure_h)]
        for group in fit.groups
        for count in group.counts
    ]
    header = ["group", "asset", "failures", "per unit and year"]
    return Table("assets", "Each asset", header, rows, fit.assets, in_terminal=False)


def _account(fit: LogFit) -> list[tuple[bool, str, int]]:
    counts = Counter((row.used, row.fate) for row in fit.fates)
    return sorted(((*kind, rows) for kind, rows in counts.items()), key=lambda item: (not item[0], -item[2], item[1]))


def _account_table(fit: LogFit) -> Table:
    rows = [[fate, "yes" if used else "no", f"{count:,}"] for used, fate, count in _account(fit)]
    used = sum(row.used for row in fit.fates)
    return Table("account", f"Rows used: {used:,} of {len(fit.fates):,}", ["the row is", "used", "rows"], rows)


def _plots(group: GroupFit, position: int, groups: int) -> list[Plot]:
    of = f": {group.name}" if groups > 1 else ""
    if group.counts:
        height = 1.2 + 0.2 * min(30, len(group.counts))
        plot = Plot(
            f"rates-{position}",
            f"Highest failure rates{of}",
            plots_later("failure_rates", group),
            height_in=height,
        )
        return [plot] if len(group.counts) > 1 else []
    caption = "On this paper a Weibull distribution is a straight line. A good fit runs through the points."
    found = [
        Plot(f"{name}-{position}", f"{title}{of}", plots_later("probability_plot", fits), caption)
        for name, title, fits in (("lives", "Lives", group.life), ("down-times", "Down times", group.down))
        if fits.sample and fits.sample.ended.values.size >= 3
    ]
    if group.trend:
        caption = f"A bend upward is a rising rate. Test: {group.trend.test}, p = {number(group.trend.p, 2)}."
        found.append(Plot(f"trend-{position}", f"Trend{of}", plots_later("failures_by_age", group), caption))
    return found


def _json(fit: LogFit) -> dict[str, Any]:
    return {
        "format": JSON_FORMAT,
        "log": fit.source,
        "window_h": fit.window_h,
        "groups": {group.name: _group_json(group) for group in fit.groups},
        "rows": {
            "total": len(fit.fates),
            "used": {fate: rows for used, fate, rows in _account(fit) if used},
            "unused": {fate: rows for used, fate, rows in _account(fit) if not used},
        },
        "columns": [{"heading": heading, "read_as": role} for heading, role in fit.columns],
        "types_yaml": fit.types_yaml,
        "uncertainty_yaml": fit.uncertainty_yaml,
        "assumptions": list(fit.assumptions),
        "warnings": fit.warnings,
    }


def _interval_json(interval: Interval) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in asdict(interval).items()}


def _group_json(group: GroupFit) -> dict[str, Any]:
    return {
        "assets": group.assets,
        "outages": group.outages,
        "failures": group.failures,
        "exposure_h": group.exposure_h,
        "mtbf_h": _interval_json(group.mtbf_h),
        "failure_rate_per_h": _interval_json(group.failure_rate_per_h),
        "life": _fits_json(group.life),
        "down_time": _fits_json(group.down),
        "trend": group.trend and {**asdict(group.trend), "p": group.trend.p, "direction": group.trend.direction},
    }


def _fits_json(fits: Fits) -> dict[str, Any]:
    return {
        "chosen": fits.chosen and fits.chosen.name,
        "censored": fits.sample and fits.sample.censored,
        "laws": {
            law.name: {"aic": law.aic, **{name: _interval_json(value) for name, value in law.parameters.items()}}
            for law in fits.candidates
        },
    }
