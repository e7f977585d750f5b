"""A service's agreement and its stages, in words and as tables."""

from analysis.answers import cells
from analysis.estimates.summary import Summary
from analysis.estimates.targets import NO_TARGET
from analysis.report.document import Table
from analysis.text.numbers import MISSING, number, percent, yearly_scale
from des_model.model.times import YEAR, spell

STAGE_WORDS = {
    "undetected": "not yet detected",
    "part": "waiting for a part",
    "crew": "waiting for a crew",
    "travel": "travel",
    "repair": "repair",
    "switching": "switching over",
    "planned": "planned work",
}


def on_agreement(summary: Summary, name: str) -> str:
    """Its breaches and credits, for a service that has one. Each sentence starts with a space."""
    service = summary.results.model.service(name)
    figures = summary.sla_estimates[name]
    assert service.sla is not None
    said = ""
    if service.target is not None:
        said += f" It reaches {percent(service.target, 4)} in {cells.mean(figures['periods_met'], percent)} of "
        said += f"{service.sla.period}s"
        if service.sla.period != "year":
            said += f", and {cells.mean(figures['years_met'], percent)} of years have no breach"
        said += "."
    credits = figures["credits"].times(YEAR / summary.results.model.horizon)
    return f"{said} Its credits come to {cells.both(credits)} a year." if service.sla.credits else said


def everything_counted(summary: Summary, name: str) -> str:
    """For the caption of figures that hold more than a service's agreement counts."""
    sla = summary.results.model.service(name).sla
    return " This counts every outage, also those that the SLA leaves out." if sla and not sla.counts_all else ""


def agreement_table(summary: Summary, name: str) -> Table:
    """For a service that has one."""
    sla = summary.results.model.service(name).sla
    assert sla is not None
    figures = summary.sla_estimates[name]
    horizon = spell(summary.results.model.horizon)
    lines = [
        ("availability", figures["availability"], percent),
        ("minutes down a year", figures["downtime_h_per_year"].times(60), number),
        (f"outages in {horizon}", figures["outages"], number),
        (f"{sla.period}s on target", figures["periods_met"], percent),
    ]
    if sla.period != "year":
        periods = YEAR / sla.period_h
        lines.append((f"{sla.period}s in breach, a year", figures["periods_met"].times(-periods, periods), number))
        lines.append(("years with no breach", figures["years_met"], percent))
    if sla.restore_within is not None:
        lines.append((f"restored within {spell(sla.restore_within)}", figures["restored_in_time"], percent))
    if sla.credits:
        lines.append((f"credits in {horizon}", figures["credits"], number))
    rows = [
        [label, cells.mean(estimate, shown), cells.interval(estimate, shown)]  # type: ignore[arg-type]
        for label, estimate, shown in lines
        if estimate.mean is not None
    ]
    header = ["figure", "mean", "95% interval"]
    return Table("agreements", f"{name}, as its SLA counts", header, rows, summary.agreements)


def stage_table(summary: Summary, name: str) -> Table:
    """For a service with some down time."""
    stages = summary.stages(name)
    yearly = stages[stages > 0] * YEAR / summary.results.model.horizon
    unit, factor = yearly_scale(yearly.sum())
    rows = [
        [STAGE_WORDS[str(stage)], number(hours * factor, 3), percent(hours / yearly.sum(), 2)]
        for stage, hours in yearly.items()
    ]
    header = ["stage", f"{unit} down a year", "share"]
    return Table("stages", f"What the down time of {name} waited for", header, rows, stages.to_frame())


def target_cells(summary: Summary, name: str) -> dict[str, str]:
    """One option of a study against its target."""
    sla = summary.results.model.service(name).sla
    met = summary.sla_estimates[name]["periods_met"] if sla else None
    standing = summary.standing(name)
    return {
        "SLA periods\non target": cells.mean(met, percent) if met else MISSING,
        "target": MISSING if standing == NO_TARGET else standing,
    }


def sla_caption(summary: Summary, name: str) -> str:
    """For a table of the figures that a service is judged on."""
    return " The figures are as the SLA counts them." if name in summary.sla_estimates else ""
