"""The tables of a run."""

from analysis.answers import cells
from analysis.answers.agreements import agreement_table, everything_counted, stage_table
from analysis.estimates.resources import has_costs
from analysis.estimates.summary import Summary
from analysis.exact.figure import Figure
from analysis.report.document import Table
from analysis.text.numbers import MISSING, number, percent
from des_model.errors import some
from des_model.model.times import YEAR, spell

LISTED_IN_FULL = 3
INTERVALS = "With 95% intervals."
_MOST_SERVICES = 15
_MOST_CAUSES = 6
_MOST_BY_YEAR = 30


def service_tables(summary: Summary, lead: str, solved: dict[str, dict[str, Figure]]) -> list[Table]:
    """All the services, and the lead in full. `solved` holds their Markov figures."""
    names = list(dict.fromkeys([lead, *summary.worst_first]))
    data = summary.services.loc[names]
    if len(names) <= LISTED_IN_FULL:
        return [_in_full(summary, name, solved[name], f"service-{n}") for n, name in enumerate(names, 1)] + [
            Table("services", "", [], [], data)
        ]
    targets = any(service.target is not None for service in summary.results.model.services)
    rows = []
    for name in names[:_MOST_SERVICES]:
        figures = summary.judged(name)
        row = [name, cells.mean(figures["availability"], percent), cells.nines_of(figures["unavailability"])]
        row += [cells.both(figures["downtime_h_per_year"].times(60)), number(figures["outages"].mean, 3)]
        if summary.results.model.service(name).target is not None:
            row += [percent(figures.get("periods_met", figures["target_met"]).mean, 2), summary.standing(name)]
        elif targets:
            row += ["", ""]
        rows.append(row)
    header = ["service", "availability", "nines", "min down a year", "outages"]
    if targets:
        header += ["on target" if summary.sla_estimates else "runs on target", "verdict"]
    more = ""
    if summary.sla_estimates:
        more = " Under an SLA, the figures are as it counts them, and on target is the share of its periods."
    if len(names) > _MOST_SERVICES:
        more += f" The worst {_MOST_SERVICES} of {len(names):,}; --json and --out give all."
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
        row("mean down time, MDT (h)", "mttr_h"),
        row(f"chance of no outage in {horizon}", "reliability", percent),
    ]
    if "target_met" in figures and name not in summary.sla_estimates:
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


def detail_tables(summary: Summary, lead: str) -> list[Table]:
    """The lead service's percentiles, causes, stages and years."""
    tables = []
    figures = summary.of(lead)
    if lead in summary.sla_estimates:
        tables.append(agreement_table(summary, lead))
    if not summary.estimates[lead]["unavailability"].mean:
        return tables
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
        caption = "Units that stop the service together share its down time equally."
        kinds = summary.causes_by_kind(lead)
        if len(kinds) < len(causes):
            shares = (f"{kind} {percent(share, 2)}" for kind, share in kinds[kinds >= 0.005].items())
            caption += f" By kind: {some(shares, 6)}."
        caption += everything_counted(summary, lead)
        header = ["unit", "share of down time", "outages started"]
        tables.append(Table("causes", f"Main causes for {lead}", header, rows, causes, caption))
    if summary.stages(lead).any():
        tables.append(stage_table(summary, lead))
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


def resource_tables(summary: Summary) -> list[Table]:
    """Crews, spares and costs."""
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
