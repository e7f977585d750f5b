"""What a reader should be told beside the figures, one function to a kind of trouble."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from analysis.estimates.down_times import is_staffed
from analysis.estimates.pitfalls import pitfalls
from analysis.estimates.targets import MEETS
from analysis.estimates.weighted import WeightedFigures
from des_model.errors import some
from des_model.model.agreements import SLA
from des_model.model.model import Model
from des_model.model.times import YEAR, spell
from des_model.plan import batch

if TYPE_CHECKING:
    from analysis.estimates.summary import Summary

_FEW_OUTAGES = 30
_MOST_SERVICES = 3
_JOBS_LEFT = 0.2  # waiting at the end, on average
_OFTEN_OVERDUE = 0.05  # of the replications
_HEAVY = 0.2  # of a weighted total, in one replication


def warnings_of(summary: "Summary") -> Iterator[str]:
    """All that apply to a run."""
    yield from _getting_worse(summary)
    yield from _faults_left(summary)
    yield from _thin_evidence(summary)
    yield from _wide_allowance(summary)
    yield from _doubtful_branches(summary)
    yield from _cut_short(summary)
    yield from _struggling_pools(summary)
    yield from _empty_stores(summary)
    yield from _overdue_work(summary)
    yield from _unstaffed_pools(summary.results.model)
    yield from pitfalls(summary.results.model)


def _getting_worse(summary: "Summary") -> Iterator[str]:
    """A healthy start, or ageing, can carry a mean past a target that the later years miss."""
    for name in summary.worst_first[:_MOST_SERVICES]:
        figures = summary.of(name)
        if summary.standing(name) != MEETS or figures.whole_years < 2 or not (figures.service.sla or SLA()).counts_all:
            continue
        first, *_, last = figures.by_year()
        if (last["downtime_h"].low or 0) > max(figures.allowed(YEAR), first["downtime_h"].high or 0):
            yield (
                f"The down time of {name} grows with the years: its mean meets the target, but year {last['year']} "
                "misses it. Try a longer horizon."
            )


def _faults_left(summary: "Summary") -> Iterator[str]:
    model = summary.results.model
    staffed = {pool.name: pool for pool in model.crews if is_staffed(pool)}
    queued = summary.results.rows["crews"][:, :, batch.QUEUED_AT_END].mean(axis=0) if model.crews else []
    waiting = {pool.name for pool, jobs in zip(model.crews, queued, strict=False) if jobs > _JOBS_LEFT}
    left = [
        member.name
        for member in model.members
        if (pools := [staffed[name] for name in member.crew if name in staffed])
        and all(pool.only_for for pool in pools)
        and waiting.intersection(member.crew)
    ]
    if left:
        yield (
            f"Only a call-out crew serves {some(left, 3)}. A fault there that stops no service is not repaired, so "
            "redundancy is lost until the next outage."
        )


def _unstaffed_pools(model: Model) -> Iterator[str]:
    if idle := {pool.name: pool for pool in model.crews if not is_staffed(pool)}:
        stranded = [member.name for member in model.members if member.crew and set(member.crew) <= set(idle)]
        outcome = f"{some(stranded, 3)} will stay failed" if stranded else "that work goes to the other pools"
        yield f"Nobody in {some(idle)} is ever on duty, so {outcome}."


def _thin_evidence(summary: "Summary") -> Iterator[str]:
    count = summary.results.replications
    if summary.estimator.certain:
        return
    if count == 1:
        yield "One replication gives no intervals; run more."
    seen = {name: _outages_seen(summary, name) for name in summary.estimates}
    if stuck := [name for name, found in summary.estimates.items() if not seen[name] and found["downtime_h"].mean]:
        yield f"{some(stuck)} went down before the window began, and no outage started inside it."
    if none := [name for name, figures in summary.estimates.items() if not figures["downtime_h"].mean]:
        yield f"No outage of {some(none)} was seen, so only the interval's bound counts; run more, or use solve."
    if few := [name for name, outages in seen.items() if 0 < outages < _FEW_OUTAGES]:
        yield f"Fewer than {_FEW_OUTAGES} outages of {some(few)} were seen in the whole run, so the figures are rough."


def _outages_seen(summary: "Summary", name: str) -> int:
    """With branches, it is the years of replications in which any scored."""
    index = summary.of(name).index
    if summary.results.is_weighted(index):
        return int(np.count_nonzero(summary.results.weighted_rows(index)["outages"]))
    return round((summary.estimates[name]["outages"].mean or 0) * summary.results.replications)


def _doubtful_branches(summary: "Summary") -> Iterator[str]:
    count = summary.results.replications
    weighted = {name: found for name in summary.worst_first if isinstance(found := summary.of(name), WeightedFigures)}
    if missed := [name for name, figures in weighted.items() if figures.missed.any()]:
        yield (
            f"The branches miss some kind of outage of {some(missed)} that the ordinary replications saw, so the "
            "figures may be low and the intervals were widened. Use --method plain, and please report the scenario."
        )
    down = {name: summary.estimates[name]["downtime_h"] for name in weighted if name not in missed}
    room = [n for n, e in down.items() if e.mean and weighted[n].room.hours / count > max(e.se or 0, 0.02 * e.mean)]
    if room:
        yield (
            f"Some kinds of outage of {some(room)} cannot be forced, or are too many to list. The intervals are "
            "widened for them, and the means may be low."
        )
    if count >= _FEW_OUTAGES and (heavy := [name for name in down if weighted[name].heaviest > _HEAVY]):
        yield f"One branch holds much of the down time of {some(heavy)}, so the figures are rough; run more."


def _wide_allowance(summary: "Summary") -> Iterator[str]:
    name = summary.worst_first[0]
    if summary.results.is_weighted(summary.of(name).index):
        return
    down = summary.estimates[name]["downtime_h"]
    count = summary.results.replications
    unseen = summary.of(name).unseen
    if down.mean and down.se and unseen.hours / count > max(down.se, 0.02 * down.mean):
        event = f"one long outage, of about {spell(unseen.hours)},"
        if unseen.outages >= 2:
            event = f"one long failure, with some {unseen.outages:,.0f} outages and {spell(unseen.hours)} down,"
        yield (
            f"The interval for {name} is wide because it allows for {event} that this run may have missed. "
            f"For a narrower one, use -n {10 * count}."
        )


def _cut_short(summary: "Summary") -> Iterator[str]:
    lengths = {name: summary.results.outage_lengths(index) for index, name in enumerate(summary.estimates)}
    if names := [name for name, (_, count, cut) in lengths.items() if cut.sum() > 0.1 * count.sum()]:
        yield (
            f"Over a tenth of the outages of {some(names)} outlast the horizon, so MDT and outage lengths fall short."
        )


def _struggling_pools(summary: "Summary") -> Iterator[str]:
    model = summary.results.model
    for index, pool in enumerate(model.crews):
        table = summary.results.rows["crews"][:, index]
        midway = table[:, batch.QUEUED_MIDWAY]
        at_end = table[:, batch.QUEUED_AT_END]
        growth = at_end - midway
        noise = 3 * growth.std() / np.sqrt(len(growth))
        if not is_staffed(pool):
            continue
        if growth.mean() > max(1, 0.15 * midway.mean(), noise):
            yield (
                f"The queue for {pool.name} keeps growing: {midway.mean():,.1f} jobs midway and {at_end.mean():,.1f} "
                "at the end. Its mean wait leaves out the jobs never taken, and a longer horizon would look worse."
            )
        elif (summary.crew_estimates[pool.name]["utilisation"].mean or 0) > 0.95:
            yield (
                f"{pool.name} is busy over 95% of its rostered time, with {at_end.mean():,.1f} jobs waiting at the end."
            )


def _empty_stores(summary: "Summary") -> Iterator[str]:
    for name, figures in summary.store_estimates.items():
        if (share := figures["stockout_share"].mean or 0) > 0.1:
            yield f"The store of {name} was empty for {share:.0%} of the repairs that needed a part."


def _overdue_work(summary: "Summary") -> Iterator[str]:
    results = summary.results
    overdue = results.tallies["overdue"]
    shares = overdue.sums[:, 0] / results.replications
    if names := [results.model.members[member].name for member in overdue.keys[shares >= _OFTEN_OVERDUE]]:
        yield (
            f"The maintenance of {some(names, 3)} was still held back at the end, after more than four weeks, in up to "
            f'{shares.max():.0%} of the replications. "safe" or "hours" may hold it back for ever; see repairnet trace.'
        )
