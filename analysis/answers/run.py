"""A run's figures, as a document."""

from functools import partial

import pandas as pd

from analysis import plots
from analysis.answers import cells
from analysis.answers.check import assumptions
from analysis.answers.trace import timeline_plot
from analysis.estimates.resources import has_costs
from analysis.estimates.summary import Summary
from analysis.estimates.targets import MISSES, TOO_CLOSE, against
from analysis.exact.figure import Figure
from analysis.exact.quick import quick_figures
from analysis.exact.solve import solve_quickly
from analysis.report.document import Document, Plot, Table, rows_height
from analysis.text.numbers import MISSING, counted, number, percent
from des_model.errors import some
from des_model.model.chains import Chain
from des_model.model.times import YEAR, spell
from des_model.running import saving
from des_model.running.history import replay_worst
from des_model.running.results import Results

_LISTED_IN_FULL = 3
_MOST_SERVICES = 15
_MOST_CAUSES = 6
_MOST_REPLAYED_EVENTS = 500_000
_MOST_BY_YEAR = 30
_CURVE_EFFORT = 4.0
_SOLVED = [f"horizon.{name}" for name in ("unavailability", "availability", "outages", "mtbf_h", "mttr_h")]
INTERVALS = "With 95% intervals."


def run_document(
    summary: Summary, service: str | None = None, for_folder: bool = False, replay: bool = True
) -> Document:
    results = summary.results
    lead = service or summary.worst_first[0]
    model = results.model
    in_full = list(dict.fromkeys([lead, *summary.worst_first])) if len(model.services) <= _LISTED_IN_FULL else [lead]
    # Reliability costs the most to solve, and is of no use beside a run in which nothing lasted.
    lasts = any(summary.estimates[name]["reliability"].mean for name in in_full)
    solved = quick_figures(model, in_full, [*_SOLVED, "horizon.reliability"] if lasts else _SOLVED)
    answer = _answer(summary, lead, chosen=bool(service)) + _on_markov(
        solved[lead]["horizon.unavailability"], summary, lead
    )
    document = Document(run_title(results), answer, summary.to_json())
    document.json["exact"] = {name: {key: f.to_json() for key, f in found.items()} for name, found in solved.items()}
    document.warnings += summary.warnings
    document.tables += [
        *_service_tables(summary, lead, solved),
        *_detail_tables(summary, lead),
        *_resource_tables(summary),
    ]
    history = None
    if replay and (for_folder or results.engine == "compiled"):
        if results.events / results.replications <= _MOST_REPLAYED_EVENTS:
            history = replay_worst(results)
        else:
            document.warnings.append("A replication is too long to replay in SimPy, so that check was left out.")
    if for_folder:
        document.tables.append(Table("replications", "", [], [], summary.replications()))
        document.tables.append(Table("curves", "", [], [], summary.curves(lead)))
        document.plots += _plots(summary, lead, history)
        document.assumptions += assumptions(model)
        document.files[saving.FILE_NAME] = saving.packed(results)
    return document


def run_title(results: Results, doing: str = "") -> str:
    runs = f"{counted(results.replications, 'replication')} of {spell(results.model.horizon)}"
    runs += f" with {results.branches:,} rare-outage branches" if results.branches else ""
    return f"{results.model.name}: {doing}{runs}, seed {results.seed}, {results.engine} engine"


def _answer(summary: Summary, lead: str, chosen: bool) -> str:
    verdict = _on_targets(summary, [lead] if chosen else summary.worst_first)
    return f"{verdict} {_on_figures(summary, lead, chosen)}".strip()


def _on_targets(summary: Summary, names: list[str]) -> str:
    """A target is for the mean. A service may meet it in most years, and still miss it for a few long outages."""
    targets = {name: summary.results.model.service(name).target for name in names}
    standings = {
        name: against(summary.estimates[name]["availability"], target)
        for name, target in targets.items()
        if target is not None
    }
    missing = [name for name in standings if standings[name] == MISSES]
    close = [name for name in standings if standings[name] == TOO_CLOSE]
    if len(standings) == 1:
        (name,) = standings
        target = f"its {percent(targets[name], 4)} target"
        if not close:
            return f"{name} {standings[name]} {target}."
        availability = summary.estimates[name]["availability"]
        mean = "the run's mean " + ("misses it" if (availability.mean or 0) < (targets[name] or 0) else "is above it")
        doubt = "one replication gives no interval" if availability.low is None else "the interval reaches both sides"
        return f"Cannot tell whether {name} meets {target}: {mean}, but {doubt}."
    if missing:
        undecided = f" Cannot tell for {some(close, 3)}." if close else ""
        count = f"{len(missing):,} of {len(standings):,} services"
        first = missing[0]
        up = cells.mean(summary.estimates[first]["availability"], percent)
        short = "" if first == names[0] else f" {first} is up {up} of the time, against {percent(targets[first], 4)}."
        return f"The mean misses the target for {count}: {some(missing, 3)}.{short}{undecided}"
    if close:
        short_of = [n for n in close if (summary.estimates[n]["availability"].mean or 0) < (targets[n] or 0)]
        mean = f"; the run's mean misses it for {some(short_of, 3)}" if short_of else ""
        return f"Cannot tell whether the target is met for {len(close):,} of {len(standings):,} services{mean}."
    return f"All {len(standings):,} services with a target meet it." if standings else ""


def _on_figures(summary: Summary, lead: str, chosen: bool) -> str:
    figures = summary.estimates[lead]
    model = summary.results.model
    kind = isinstance(model.service(lead).logic, Chain)
    count = sum(isinstance(service.logic, Chain) == kind for service in model.services)
    among_others = count > 1 and not chosen
    if not figures["unavailability"].mean:
        bound = figures["availability"].low
        sure = f"; with 95% confidence it is up at least {percent(bound, 2)} of the time" if bound and bound < 1 else ""
        return f"{lead} was never down{sure}.{' Nor was any other service.' if among_others else ''}"
    subject = f"{lead}, {_rank(summary, lead)} of {count:,} services," if among_others else lead
    unit, factor = cells.yearly_scale(figures["downtime_h_per_year"].mean)
    outages = number(figures["outages"].mean, 3)
    said = (
        f"{subject} is up {cells.mean(figures['availability'], percent)} of the time: about "
        f"{number((figures['downtime_h_per_year'].mean or 0) * factor, 3)} {unit} down a year, "
        f"with {outages} {'outage' if outages == '1' else 'outages'} in {spell(model.horizon)}."
    )
    if "target_met" in figures:
        yearly = figures["target_met_yearly"].mean
        chance, period = (figures["target_met"].mean, "runs") if yearly is None else (yearly, "single years")
        said += f" It reaches {percent(model.service(lead).target, 4)} in {percent(chance, 2)} of {period}."
    precision = figures["unavailability"].precision
    if precision > 0.5:
        said += " This run is too short for these figures to be more than rough."
    elif precision:
        said += f" The down time is known to within {cells.plain_percent(precision, 2)}."
    return said


def _rank(summary: Summary, lead: str) -> str:
    """The lead is only one of the worst if the next may be as bad."""
    second = summary.worst_first[1]
    down, next_down = (summary.results.totals(summary.of(name).index)[0] for name in (lead, second))
    gap = summary.estimator.difference(down - next_down, 0.0)
    return "the least available" if (gap.low or 0) > 0 else "among the least available"


def _on_markov(figure: Figure, summary: Summary, lead: str) -> str:
    if not figure.value:
        return ""
    simulated = summary.estimates[lead]["downtime_h_per_year"].mean
    unit, factor = cells.yearly_scale(simulated or figure.value * YEAR)
    about = "" if figure.exact else "about "
    return f" Its Markov solution gives {about}{number(figure.value * YEAR * factor, 3)} {unit} down a year."


def _service_tables(summary: Summary, lead: str, solved: dict[str, dict[str, Figure]]) -> list[Table]:
    names = list(dict.fromkeys([lead, *summary.worst_first]))
    data = summary.services.loc[names]
    if len(names) <= _LISTED_IN_FULL:
        return [_in_full(summary, name, solved[name], f"service-{n}") for n, name in enumerate(names, 1)] + [
            Table("services", "", [], [], data)
        ]
    targets = any(service.target is not None for service in summary.results.model.services)
    rows = []
    for name in names[:_MOST_SERVICES]:
        figures = summary.estimates[name]
        row = [name, cells.mean(figures["availability"], percent), cells.nines_of(figures["unavailability"])]
        row += [cells.both(figures["downtime_h_per_year"].times(60)), number(figures["outages"].mean, 3)]
        if (target := summary.results.model.service(name).target) is not None:
            row += [percent(figures["target_met"].mean, 2), against(figures["availability"], target)]
        elif targets:
            row += ["", ""]
        rows.append(row)
    header = ["service", "availability", "nines", "min down a year", "outages"]
    if targets:
        header += ["runs on target", "verdict"]
    more = ""
    if len(names) > _MOST_SERVICES:
        more = f" The worst {_MOST_SERVICES} of {len(names):,}; --json and --out give all."
    return [
        Table("services", "Services", header, rows, data, INTERVALS + more),
        _in_full(summary, lead, solved[lead], "service-1"),
    ]


def _in_full(summary: Summary, name: str, solved: dict[str, Figure], file_name: str) -> Table:
    figures = summary.estimates[name]
    hours = summary.results.model.horizon
    horizon = spell(hours)

    def row(
        label: str, key: str, shown: cells.Shown = number, scale: float = 1.0, source: str = "", factor: float = 1.0
    ) -> dict[str, str]:
        estimate = figures[key].times(scale)
        figure = solved.get(f"horizon.{source or key}")
        markov = cells.exact(figure.times(factor), shown) if figure else MISSING
        return {
            "figure": label,
            "mean": cells.mean(estimate, shown),
            "95% interval": cells.interval(estimate, shown),
            "Markov": markov,
        }

    rows = [
        row("availability", "availability", percent),
        {"figure": "nines", "mean": cells.nines_of(figures["unavailability"]), "95% interval": "", "Markov": MISSING},
        row("unavailability", "unavailability"),
        row("minutes down a year", "downtime_h_per_year", scale=60, source="unavailability", factor=60 * YEAR),
        row(f"hours down in {horizon}", "downtime_h", source="unavailability", factor=hours),
        row(f"outages in {horizon}", "outages"),
    ]
    if hours != YEAR:
        rows.append(row("outages a year", "outages_per_year", source="outages", factor=YEAR / hours))
    rows += [
        row("MTBF (h)", "mtbf_h"),
        row("MTTR (h)", "mttr_h"),
        row(f"chance of no outage in {horizon}", "reliability", percent),
    ]
    if "target_met" in figures:
        target = percent(summary.results.model.service(name).target, 4)
        rows.append(row(f"chance of {target} over {horizon}", "target_met", percent))
        if summary.of(name).whole_years > 1:
            rows.append(row(f"chance of {target} in a year", "target_met_yearly", percent))
    header, shown = cells.filled_columns(rows)
    caption = ""
    if "Markov" in header:
        caption = "Markov is the same model solved as a chain."
        if any(line[-1].startswith("~") for line in shown):
            caption += " ~ marks a value that is bounded or approximate."
    return Table(file_name, name, header, shown, caption=caption)


def _detail_tables(summary: Summary, lead: str) -> list[Table]:
    tables = []
    figures = summary.of(lead)
    if not summary.estimates[lead]["unavailability"].mean:
        return []
    spread = summary.percentiles(lead)
    labels = ("hours down in a year", "length of an outage (h)")
    rows = [[label, *(number(x, 3) for x in row)] for label, row in zip(labels, spread.to_numpy(), strict=True)]
    header = ["", "median", "90%", "95%", "99%", "most seen"]
    if len(summary.results.down_rows(figures.index)):  # branches give no percentiles
        tables.append(Table("percentiles", f"Percentiles for {lead}", header, rows[not figures.whole_years :], spread))
    if len(causes := summary.causes(lead)):
        rows = [
            [str(row.Index), percent(row.share_of_downtime, 2), percent(row.share_of_outages, 2)]
            for row in causes.head(_MOST_CAUSES).itertuples()
        ]
        caption = "Down time is shared equally among the units in a minimal cut of what is down."
        header = ["unit", "share of down time", "outages started"]
        tables.append(Table("causes", f"Main causes for {lead}", header, rows, causes, caption))
    if 1 < figures.whole_years <= _MOST_BY_YEAR:
        rows = [
            [str(row["year"]), cells.both(row["downtime_h"]), cells.both(row["outages"])] for row in figures.by_year()
        ]
        tables.append(
            Table(
                "years",
                f"{lead}, year by year",
                ["year", "hours down", "outages"],
                rows,
                summary.by_year(lead),
                INTERVALS,
            )
        )
    return tables


def _resource_tables(summary: Summary) -> list[Table]:
    model = summary.results.model
    tables = []
    if model.crews:
        shown = {"utilisation": "load", "wait_h": "wait (h)", "jobs": "jobs"}
        shown |= {"overtime_h": "overtime (h)"} if any(pool.hours is not None for pool in model.crews) else {}
        rows = [
            [
                f"{pool.name} ({'unlimited' if pool.size is None else pool.size})",
                *(
                    cells.both(summary.crew_estimates[pool.name][key], percent if key == "utilisation" else number)
                    for key in shown
                ),
            ]
            for pool in model.crews
        ]
        caption = f"Over {spell(model.horizon)}. Load is the busy share of rostered hours. {INTERVALS}"
        tables.append(Table("crews", "Crews", ["pool (size)", *shown.values()], rows, summary.crews, caption))
    if model.spares:
        rows = [
            [name, cells.both(figures["parts"]), cells.both(figures["stockout_share"], percent)]
            for name, figures in summary.store_estimates.items()
        ]
        tables.append(Table("spares", "Spares", ["store", "parts used", "found it empty"], rows, summary.spares))
    if has_costs(model):
        costs = [(kind, cost) for kind, cost in summary.cost_estimates.items() if cost.mean or kind == "total"]
        rows = [
            [kind.replace("_", " "), cells.both(cost), number((cost.mean or 0) * YEAR / model.horizon)]
            for kind, cost in costs
        ]
        tables.append(Table("cost", "Cost", ["kind", f"over {spell(model.horizon)}", "a year"], rows, summary.cost))
    return tables


def _plots(summary: Summary, lead: str, history: pd.DataFrame | None) -> list[Plot]:
    model = summary.results.model
    exact = solve_quickly(model, _CURVE_EFFORT).curves(lead)
    against = "The band is the simulation's 95% interval; the dashed line, where there is one, is exact."
    found = []
    if not isinstance(model.service(lead).logic, Chain):
        draw = partial(plots.diagram, summary, lead)
        height = 5.5 if len(model.nodes) > 20 else 3.6
        found.append(Plot("diagram", f"Where the down time of {lead} comes from", draw, height_in=height))
    if count := len(summary.causes(lead)):
        found.append(
            Plot(
                "causes",
                "Down time by cause",
                partial(plots.causes, summary, lead),
                height_in=rows_height(min(count, 12)),
            )
        )
    if summary.of(lead).whole_years and len(summary.results.down_rows(summary.of(lead).index)):
        found.append(Plot("yearly-downtime", "Down time in a year", partial(plots.yearly_downtime, summary, lead)))
    if history is not None and len(summary.results.rows["down"]):
        found.append(
            timeline_plot(model, history, f"The worst replication, number {summary.results.worst_replication}")
        )
    found += [
        Plot(
            "availability", "Availability over time", lambda ax: plots.availability(summary, lead, exact, ax), against
        ),
        Plot(
            "reliability", "Chance of no outage so far", lambda ax: plots.reliability(summary, lead, exact, ax), against
        ),
        Plot("convergence", "How the estimate settles", partial(plots.convergence, summary, lead)),
    ]
    if model.crews:
        found.append(Plot("crew-week", "Crew load by hour of the week", partial(plots.crew_week, summary)))
    return found
