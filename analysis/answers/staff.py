"""A staffing study, as a document."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis import plots
from analysis.answers import cells
from analysis.answers.agreements import STAGE_WORDS, sla_caption, stage_table
from analysis.answers.assumptions import add_assumptions
from analysis.answers.doubt import add_assurance
from analysis.answers.run import how_run
from analysis.answers.run_tables import INTERVALS
from analysis.decisions.staff import UNLIMITED, Staffing
from analysis.decisions.study import solved_period
from analysis.estimates.resources import has_costs
from analysis.estimates.summary import Summary
from analysis.estimates.targets import MISSES, NO_TARGET, TOO_CLOSE
from analysis.report.document import MISSED, OPEN, Document, Plot, Table, rows_height, verdict_of
from analysis.text.numbers import MISSING, counted, number, percent, yearly_scale
from des_model.errors import some
from des_model.model.times import DAYS, YEAR

_CURES = {
    "undetected": "quicker detection, or more frequent inspections",
    "part": "more spare parts, or shorter lead times",
    "crew": "longer hours, or more crews in a pool that was not resized",
    "travel": "nearer depots, or less travel",
    "repair": "fewer failures, faster repair or more redundancy",
    "switching": "a faster switch-over, or a battery",
    "planned": "shorter maintenance, or an SLA that excludes it",
}


def staff_document(study: Staffing, for_folder: bool = False) -> Document:
    """The answer of `staff`."""
    results = study.first.results
    shown = study.chosen or UNLIMITED
    title = f"{results.model.name}: how many crews"
    document = Document(title, _answer(study), study.to_json(), warnings=study.warnings)
    if study.chosen:
        document.verdict = verdict_of(study.standings[study.chosen])
    elif study.has_goal:
        document.verdict = OPEN if study.unproven else MISSED
    document.how = how_run(study.summaries[shown].results)
    document.tables += [_outcomes(study), _workloads(study), _week(study.summaries[shown], shown)]
    if study.summaries[shown].stages(study.service).any():
        table = stage_table(study.summaries[shown], study.service)
        document.tables.insert(1, replace(table, title=f"{table.title}, with {shown}"))
    add_assurance(document, study.uncertainty, results.model.horizon)
    document.json["answer"] = document.answer
    if for_folder:
        if not study.chosen and study.standings[UNLIMITED] == MISSES:
            draw = partial(plots.breakdown, study.summaries[UNLIMITED], study.service)
            document.plots.append(Plot("downtime", f"Down time of {study.service} with unlimited crews, and why", draw))
        height = 0.5 + rows_height(len(study.summaries))
        document.plots.append(
            Plot("staffing", f"Down time of {study.service}", partial(plots.staffing, study), INTERVALS, height)
        )
        if has_costs(results.model):
            document.plots.append(
                Plot("cost", "Cost of each staffing", partial(plots.staffing_cost, study), height_in=height)
            )
        week = partial(plots.crew_week, study.summaries[shown])
        document.plots.append(Plot("crew-week", f"Crew load by hour of the week, with {shown}", week))
        add_assumptions(document, study.summaries[shown].results.model)
    return document


def _answer(study: Staffing) -> str:
    if not study.has_goal:
        return "There is nothing to choose by: set a target, as with --target 99.9%, or price crews and down time."
    if study.chosen is None:
        return _why_not(study)
    summary = study.summaries[study.chosen]
    crews = ", ".join(f"{counted(size or 0, 'crew')} in {pool}" for pool, size in study.sizes[study.chosen].items())
    targets = [service for service in summary.results.model.services if service.target is not None]
    goal = f"the {percent(targets[0].target, 4)} target" if len(targets) == 1 else f"all {len(targets):,} targets"
    goal += f", and in {percent(study.each_year)} of years," if study.each_year else ""
    meets = f" that meets {goal} with {percent(study.confidence)} confidence" if targets else ""
    said = f"The {'cheapest' if study.by_cost else 'smallest'} staffing{meets} is {crews}."
    said += (
        f" {study.service} is then up {cells.mean(summary.judged(study.service)['availability'], percent)} of the time"
    )
    said += f", at {_yearly_cost(study, study.chosen)} a year." if study.by_cost else "."
    if study.unproven:
        said += f" {some(study.unproven, 2)} may also be enough, but is too close to the target to tell."
    return said + (f" Its cost cannot be told apart from that of {some(study.as_cheap, 2)}." if study.as_cheap else "")


def _why_not(study: Staffing) -> str:
    if smaller := study.smaller_that_meet:
        return (
            f"None of the sizes asked for meets the target, but fewer crews do: {some(smaller, 3)}. "
            "More crews take more units out for maintenance at once."
        )
    if study.unproven:
        return f"Cannot tell whether any staffing meets the target: it is open for {some(study.unproven, 2)}. Raise -n."
    ceiling = study.summaries[UNLIMITED]
    figures = ceiling.judged(study.service)
    reach = f"{study.service} is up {cells.mean(figures['availability'], percent)} of the time"
    if study.each_year and "target_met_yearly" in figures:
        reach += f", and on target in {cells.mean(figures['target_met_yearly'], percent)} of years"
    if study.standings[UNLIMITED] != MISSES:
        return (
            f"None of the sizes tried meets the target. With unlimited crews, {reach}; try more, as in "
            "--crew POOL=6..12."
        )
    if study.more_can_hurt:
        return (
            f"Every staffing tried misses the target. With unlimited crews, {reach}. These crews also do maintenance, "
            "so more of them is not always better, and a size that was not tried may do."
        )
    return _what_binds(study, reach)


def _what_binds(study: Staffing, reach: str) -> str:
    """With unlimited crews, the stage that holds the most down time says what would help."""
    ceiling = study.summaries[UNLIMITED]
    model = ceiling.results.model
    stages = ceiling.stages(study.service)
    if model.service(study.service).excludes_planned:
        stages = stages.drop("planned", errors="ignore")
    shares = (stages / (stages.sum() or 1)).sort_values(ascending=False)
    main = str(shares.index[0]) if shares.any() else "repair"
    on_shifts = " on these shifts" if main == "crew" and any(pool.hours is not None for pool in model.crews) else ""
    said = f"No staffing can meet the target{on_shifts}: even with unlimited crews, {reach}."
    if split := [f"{share:.0%} is {STAGE_WORDS[str(stage)]}" for stage, share in shares.items() if share >= 0.1]:
        said += f" Of that down time, {some(split)}."
    if study.restocked:
        stores = zip(model.spares, study.restocked.results.model.spares, strict=True)
        more = [f"{counted(new.stock - old.stock, 'more spare')} in {old.name}" for old, new in stores if new != old]
        up = cells.mean(study.restocked.judged(study.service)["availability"], percent)
        return f"{said} Add {some(more)}: with the crews as written it is then up {up}, and meets the target."
    said += f" To meet it, you need {_CURES[main]}"
    causes = ceiling.causes(study.service).head(3)
    if not len(causes):
        return f"{said}."
    verb = "cause" if len(causes) > 1 else "causes"
    return f"{said}: {some(causes.index)} {verb} {causes['share_of_downtime'].sum():.0%} of what is left."


def _yearly_cost(study: Staffing, label: str) -> str:
    return cells.mean(study.yearly_costs[label]) if has_costs(study.first.results.model) else MISSING


def _outcomes(study: Staffing) -> Table:
    period = solved_period(study.exact[label] for label in study.shortlist())
    unit, factor = yearly_scale(study.usual_downtime)
    rows = []
    for label in study.shortlist():
        summary = study.summaries[label]
        standing = study.standings[label]
        figures = summary.judged(study.service)
        sla = summary.results.model.service(study.service).sla
        by_period = sla is not None and sla.period != "year"
        solved = MISSING if sla else cells.exact(study.exact[label][f"{period}.unavailability"].times(YEAR * factor))
        yearly = figures.get("target_met_yearly")
        rows.append(
            {
                "crews": label,
                "availability": cells.mean(figures["availability"], percent),
                f"{unit} down\na year": cells.both(figures["downtime_h_per_year"].times(factor)),
                cells.solved_heading(period): solved,
                "SLA periods\non target": cells.mean(figures["periods_met"], percent) if by_period else MISSING,
                "years\non target": cells.mean(yearly, percent) if yearly else MISSING,
                "cost\na year": MISSING if label == UNLIMITED else _yearly_cost(study, label),
                "verdict": "chosen" if label == study.chosen else MISSING if standing == NO_TARGET else standing,
            }
        )
    counts = sorted({summary.results.replications for summary in study.summaries.values()})
    caption = f"{INTERVALS} {counted(counts[0], 'replication')} each, on shared draws"
    caption += f", and up to {counts[-1]:,} where the choice was close." if len(counts) > 1 else "."
    caption += sla_caption(study.first, study.service)
    if any(row["verdict"] == TOO_CLOSE for row in rows):
        caption += " A verdict needs more margin than these intervals show, as a close call is looked at again."
    if len(rows) < len(study.summaries):
        caption += f" {len(rows)} of {len(study.summaries)} staffings; --json gives all."
    return Table("staffing", study.service, *cells.filled_columns(rows), study.table, caption)


def _workloads(study: Staffing) -> Table:
    rows = []
    for label in study.shortlist():
        summary = study.summaries[label]
        pools = list(study.sizes[label])
        figures = [summary.crew_estimates[pool] for pool in pools]
        yearly = YEAR / summary.results.model.horizon
        overtime = [(found["overtime_h"].mean or 0) * yearly for found in figures]
        columns = {
            "load": [percent(found["utilisation"].mean, 2) for found in figures],
            "wait (h)": [number(found["wait_h"].mean, 2) for found in figures],
            "overtime (h a year)": [number(hours, 3) for hours in overtime],
        }
        rows.append([label, *(" / ".join(values) for values in columns.values())])
    caption = "Load is the busy share of rostered hours."
    if len(pools) > 1:
        caption = f"For {' / '.join(pools)}. {caption}"
    return Table("workloads", "Crews", ["crews", *columns], rows, caption=caption)


def _week(summary: Summary, label: str) -> Table:
    week = summary.crew_week()
    blocks = np.nan_to_num(week.to_numpy()).sum(axis=1).reshape(7, 6, 4).mean(axis=2)
    rows = [[day, *(number(load, 2) for load in loads)] for day, loads in zip(DAYS, blocks, strict=True)]
    header = ["", *(f"{hour:02}-{hour + 4:02}" for hour in range(0, 24, 4))]
    return Table("crew-week", f"Mean crews busy through the week, with {label}", header, rows, week)
