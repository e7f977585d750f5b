"""A comparison, as a document."""

from functools import partial

from analysis import plots
from analysis.answers import cells
from analysis.answers.agreements import sla_caption, target_cells
from analysis.answers.assumptions import add_assumptions
from analysis.answers.doubt import add_assurance
from analysis.answers.run import how_run
from analysis.answers.run_tables import INTERVALS
from analysis.answers.worth import best_value_in_words, cost_table, purchase_in_words, running_cost_in_words
from analysis.decisions import paired
from analysis.decisions.compare import Comparison
from analysis.decisions.effort import NEGLIGIBLE, is_negligible
from analysis.estimates.intervals import Estimate
from analysis.estimates.targets import MISSES, TOO_CLOSE
from analysis.report.document import OPEN, Document, Plot, Table, rows_height, verdict_of
from analysis.text.numbers import number, percent, yearly_scale
from des_model.errors import some

_SERVICES_SHOWN = 3


def compare_document(comparison: Comparison, for_folder: bool = False) -> Document:
    """The answer of `compare`."""
    base = comparison.first
    document = Document(
        f"{base.results.model.name}: the alternatives compared", _answer(comparison), comparison.to_json()
    )
    document.verdict = verdict_of(comparison.standings[comparison.choice]) if comparison.is_clear else OPEN
    document.how = how_run(base.results)
    document.warnings += comparison.warnings
    shared = [name for name in base.worst_first if all(name in change for change in comparison.changes.values())]
    shown = list(dict.fromkeys([comparison.service, *shared]))[
        : _SERVICES_SHOWN if len(shared) <= _SERVICES_SHOWN else 1
    ]
    document.tables += [_ranking(comparison, name, place) for place, name in enumerate(shown, 1)]
    document.tables += [_all_services(comparison, shared)] if len(shared) > len(shown) else []
    document.tables += [cost_table(comparison)] if comparison.cost_changes or comparison.worths else []
    if rows := [[label, words] for label in comparison.changes if (words := comparison.descriptions.get(label))]:
        document.tables.append(Table("changes", "What each alternative does", ["alternative", "change"], rows))
    add_assurance(document, comparison.uncertainty, base.results.model.horizon)
    document.json["answer"] = document.answer
    if for_folder:
        document.tables.append(Table("comparison", "", [], [], comparison.table))
        draw = partial(plots.alternatives, comparison)
        height = 0.5 + rows_height(len(comparison.summaries))
        document.plots.append(Plot("alternatives", f"Down time of {comparison.service}", draw, INTERVALS, height))
        title = f"Change in the down time of {comparison.service}"
        document.plots.append(
            Plot(
                "differences",
                title,
                partial(plots.differences, comparison),
                height_in=rows_height(len(comparison.changes)),
            )
        )
        add_assumptions(document, base.results.model, "These are for the baseline.")
    return document


def _with_target(said: str, comparison: Comparison, label: str) -> str:
    """A gain may still leave the service short, and the first sentence says so."""
    summary = comparison.summaries[label]
    target = summary.results.model.service(comparison.service).target
    standing = summary.standing(comparison.service)
    goal = f"the {percent(target, 4)} target"
    clauses = [said]
    if standing == TOO_CLOSE:
        clauses.append(f"cannot tell whether {label} meets {goal}")
    elif target is not None:
        clauses.append(f"with {label}, the mean {standing} {goal}")
    others = [name for name, its in summary.standings.items() if its == MISSES and name != comparison.service]
    if others:
        clauses.append(f"{some(others, 3)} {'misses its target' if len(others) == 1 else 'miss their targets'}")
    return f"{'; '.join(clauses)}."


def _answer(comparison: Comparison) -> str:
    if comparison.by_cost:
        return f"{purchase_in_words(comparison)} {_on_gains(comparison)}"
    return _on_gains(comparison) + best_value_in_words(comparison) + running_cost_in_words(comparison)


def _on_gains(comparison: Comparison) -> str:
    service = comparison.service
    changes = {label: paired.judged(change[service]) for label, change in comparison.changes.items()}
    before = comparison.first.judged(service)["downtime_h_per_year"].mean or 0
    unit, factor = yearly_scale(before)
    better = [label for label, change in changes.items() if paired.verdict(change) == paired.BETTER]
    noise = [label for label, change in changes.items() if paired.verdict(change) == paired.NOISE]
    slight = [label for label in noise if is_negligible(changes[label], before)]
    noise = [label for label in noise if label not in slight]
    little = f" The change is under {NEGLIGIBLE:.0%} of the down time for {some(slight)}." if slight else ""
    start = f"{number(before * factor, 3)} {unit}"
    if service in comparison.first.sla_estimates:
        little += " Down time is as its SLA counts it."
    if not better:
        said = f"Nothing here is better than the baseline, where {service} is down {start} a year"
        if noise:
            said = f"Cannot tell whether {some(noise)} would help {service}, which is down {start} a year"
            little += " The difference is within the noise; more replications may settle it."
        return _with_target(said, comparison, comparison.baseline) + little
    best = better[0]
    gain = f"cuts the down time of {service} by {cells.both(changes[best].times(-factor))} {unit} a year, from {start}"
    if rivals := comparison.rivals(best):
        equal = all(paired.verdict(comparison.gap(best, rival)) == paired.SAME for rival in rivals)
        if equal:
            said = f"{some([best, *rivals])} gain most, and alike: each {gain}"
        else:
            said = f"Cannot tell which gains most: {best} {gain}, and {some(rivals)} may gain as much or more"
    else:
        said = f"{best} gains most: it {gain}" if len(changes) > 1 else f"{best} {gain}"
    said = _with_target(said, comparison, best)
    if noise:
        said += f" The difference is within the noise for {some(noise)}; more replications may settle it."
    return said + little


def _ranking(comparison: Comparison, service: str, place: int) -> Table:
    unit, factor = yearly_scale(comparison.first.judged(service)["downtime_h_per_year"].mean)
    changed = f"change in\n{unit} down"
    rows = []
    for label in (comparison.baseline, *comparison.changes):
        summary = comparison.summaries[label]
        figures = summary.judged(service)
        row = {
            "": label,
            "availability": cells.mean(figures["availability"], percent),
            f"{unit} down\na year": cells.mean(figures["downtime_h_per_year"].times(factor)),
        }
        row |= dict.fromkeys((changed, "change in\noutages a year", "verdict"), "")
        if change := comparison.changes.get(label, {}).get(service):
            downtime = paired.judged(change).times(factor)
            row[changed] = cells.both(downtime, cells.signed)
            row["change in\noutages a year"] = _outage_change(paired.judged_outages(change))
            row["verdict"] = paired.verdict(downtime)
        rows.append(row | target_cells(summary, service))
    caption = "Changes are paired, replication by replication, with 95% intervals."
    if len({summary.results.replications for summary in comparison.summaries.values()}) > 1:
        caption += " Some runs are longer than others, so the columns may not add up."
    caption += sla_caption(comparison.first, service)
    return Table(f"ranking-{place}", service, *cells.filled_columns(rows), caption=caption)


def _outage_change(change: Estimate) -> str:
    """It has no room for an interval, so a change that is only noise is not given as a number."""
    return "not clear" if paired.verdict(change) == paired.NOISE else cells.mean(change, cells.signed)


def _all_services(comparison: Comparison, shared: list[str]) -> Table:
    rows = []
    for label, change in comparison.changes.items():
        verdicts = [paired.verdict(paired.judged(change[name])) for name in shared]
        mean = sum(paired.judged(change[name]).mean or 0 for name in shared) / len(shared)
        rows.append(
            [
                label,
                cells.signed(60 * mean),
                *(f"{verdicts.count(verdict):,}" for verdict in (paired.BETTER, paired.WORSE)),
            ]
        )
    header = ["", "mean change in min down a year", "services better", "services worse"]
    return Table("all-services", f"Over all {len(shared):,} services", header, rows)
