"""What the doubt in the inputs does to an answer: the spread of a service, and the odds that a choice is right."""

from dataclasses import asdict

import pandas as pd

from analysis.answers import cells
from analysis.report.document import MET, MISSED, OPEN, OVER_BUDGET, Document, Plot, Table, plots_later
from analysis.text.numbers import MISSING, number, percent, yearly_scale
from analysis.uncertainty.choice import SAFE, Assurance
from analysis.uncertainty.spread import Spread
from des_model.errors import some
from des_model.model.times import YEAR, spell

IF_EXACT = "If the inputs are exact:"
_GIVEN = "given the doubt in the inputs"
_MOST_ROWS = 12
_UNKNOWN = 0.5  # stands for the chance of a service that was never seen down
_NEARLY_SAFE = SAFE - 0.03  # the chances are no sharper


def add_spread(document: Document, spread: Spread, lead: str | None = None) -> None:
    """The answer then opens with the chance of meeting the target. By default, the service least likely to leads."""
    chances = {
        name: _UNKNOWN if its.target_met is None else its.target_met
        for name, its in spread.services.items()
        if its.target is not None
    }
    lead = lead or min(chances, key=chances.__getitem__, default=next(iter(spread.services)))
    said = [_on_target(spread, lead), _on_range(spread, lead), _on_inputs(spread, lead), IF_EXACT, document.answer]
    document.answer = " ".join(filter(None, said))
    document.json["uncertainty"] = spread.to_json()
    if spread.services[lead].target is not None:
        chance = chances[lead]
        document.verdict = MET if chance >= SAFE else MISSED if chance <= 1 - SAFE else OPEN
    document.warnings += spread.warnings
    document.tables[:0] = [_range_table(spread, lead), _input_table(spread, lead)]
    if spread.services[lead].judged.mean.mean:
        title = f"The down time of {lead}, over the doubt in the inputs"
        document.plots.insert(0, Plot("doubt", title, plots_later("spread", spread, lead)))


def add_assurance(document: Document, assurance: Assurance | None, horizon: float) -> None:
    """Where the doubt leaves the choice open, the answer opens by saying so."""
    if assurance is None:
        return
    if assurance.unseen:
        document.answer += f" No outage of {some(assurance.unseen, 3)} was seen, so the doubt could not be weighed."
        return
    met = assurance.prospects[assurance.chosen].target_met
    odds = _odds(assurance)
    safe = _on_safe(assurance, horizon)
    is_open = (
        assurance.chance_right < SAFE if met is None else met > 1 - SAFE and min(met, assurance.chance_right) < SAFE
    )
    if is_open and document.verdict != OVER_BUDGET:
        document.verdict = OPEN
        opening = f"Cannot tell whether to choose {assurance.chosen}: {_GIVEN}, it {odds}."
        document.answer = f"{opening}{safe} {IF_EXACT} {document.answer}"
    elif met is not None and met <= 1 - SAFE and document.verdict == MET:
        document.verdict = MISSED
        opening = f"{_GIVEN.capitalize()}, {assurance.chosen} misses a target: it {odds}."
        document.answer = f"{opening}{safe} {IF_EXACT} {document.answer}"
    else:
        document.answer += f" {_GIVEN.capitalize()}, {assurance.chosen} {odds}.{safe}"
    document.tables.insert(1, _prospect_table(assurance, horizon))


def _odds(assurance: Assurance) -> str:
    """Only what is chosen by cost or by crews, and may meet the targets, is called the best."""
    met = assurance.prospects[assurance.chosen].target_met
    clauses = []
    if not assurance.all_miss:
        merit = "has the least down time" if assurance.rule.least == "downtime" else "is the best choice"
        clauses.append(f"{merit} with a chance of {_chance(assurance.chance_right)}")
    if met is not None:
        clauses.append(f"meets every target with a chance of {_chance(met)}")
    return ", and ".join(clauses)


def _chance(share: float) -> str:
    """Draws cannot show certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def _on_target(spread: Spread, lead: str) -> str:
    its = spread.services[lead]
    if its.target is None:
        return ""
    target = f"its {percent(its.target, 4)} target"
    if its.target_met is None:
        return f"Cannot tell whether {lead} meets {target}, {_GIVEN}."
    chance = _chance(its.target_met)
    if its.target_met >= SAFE:
        return f"{lead} meets {target}: {_GIVEN}, the chance is {chance}."
    if its.target_met <= 1 - SAFE:
        return f"{lead} misses {target}: {_GIVEN}, the chance of meeting it is {chance}."
    return f"Cannot tell whether {lead} meets {target}: {_GIVEN}, the chance is {chance}."


def _on_range(spread: Spread, lead: str) -> str:
    judged = spread.services[lead].judged
    if not judged.mean.mean:
        return f"No outage of {lead} was seen at any value of the inputs."
    unit, factor = yearly_scale(judged.mean.mean * YEAR)
    low, high = (number(judged.percentiles[key] * YEAR * factor, 2) for key in ("p05", "p95"))
    mean = number(judged.mean.mean * YEAR * factor, 2)
    return (
        f"The doubt puts the mean down time of {lead} from {low} to {high} {unit} a year (90%), and {mean} on average."
    )


def _on_inputs(spread: Spread, lead: str) -> str:
    path, share = next(iter(spread.services[lead].shares.items()))
    if not share or len(spread.doubts) == 1:
        return f"To narrow that, measure {path}." if share else ""
    return f"{share:.0%} of that doubt comes from {path}, so measure that first."


def _range_table(spread: Spread, lead: str) -> Table:
    unit, factor = yearly_scale((spread.services[lead].judged.mean.mean or 0) * YEAR)
    rows = []
    for name in list(dict.fromkeys([lead, *spread.services]))[:_MOST_ROWS]:
        its = spread.services[name]
        low, median, high = (number(value * YEAR * factor, 3) for value in its.judged.percentiles.values())
        row = {"service": name, "mean": number((its.judged.mean.mean or 0) * YEAR * factor, 3)}
        row["noise in\nthe mean"] = (
            f"±{cells.plain_percent(noise, 1)}" if (noise := its.judged.mean.precision) < 10 else MISSING
        )
        row |= {"5%": low, "median": median, "95%": high}
        rows.append(row | {"chance on\ntarget": MISSING if its.target_met is None else _chance(its.target_met)})
    caption = "Doubt is what you do not know of the inputs: more data narrow it. Noise is the calculation's own."
    if any(its.judged is not its.own for its in spread.services.values()):
        caption += " Down time is as an SLA counts it."
    if len(spread.services) > len(rows):
        caption += f" {len(rows)} of {len(spread.services):,} services; --json gives all."
    return Table("doubt", f"Doubt, in {unit} down a year", *cells.filled_columns(rows), spread.table, caption)


def _input_table(spread: Spread, lead: str) -> Table:
    words = {doubt.path: doubt.words for doubt in spread.doubts}
    rows = [[path, words[path], f"{share:.0%}"] for path, share in spread.services[lead].shares.items()]
    caption = f"And {len(rows) - _MOST_ROWS:,} more; --json gives all." if len(rows) > _MOST_ROWS else ""
    header = ["input", "what is known", "share of the doubt"]
    return Table("inputs", f"What to measure next, for {lead}", header, rows[:_MOST_ROWS], spread.shares, caption)


def _on_safe(assurance: Assurance, horizon: float) -> str:
    if assurance.safe is None:
        surest = max(assurance.prospects, key=lambda label: assurance.prospects[label].target_met or 0)
        met = _chance(assurance.prospects[surest].target_met or 0)
        return f" None of those checked is safe: the best chance of meeting every target is {met}, with {surest}."
    if assurance.safe == assurance.chosen:
        return " It is also the safe choice."
    safe = assurance.prospects[assurance.safe]
    why = f"has the lowest 95th percentile of {assurance.rule.least.replace('downtime', 'down time')}"
    if safe.target_met is not None:
        why = f"meets every target with a chance of {_chance(safe.target_met)}"
    if extra := assurance.extra_cost:
        why += f", and costs {number(_round(abs(extra)))} {'more' if extra > 0 else 'less'} over {spell(horizon)}"
    said = f" The safe choice is {assurance.safe}{'' if safe.allowed else ', past the budget'}: it {why}."
    prospects = assurance.prospects
    near = [
        label
        for label, its in prospects.items()
        if its.allowed and its.cost < safe.cost and (its.target_met or 0) >= _NEARLY_SAFE and label != assurance.chosen
    ]
    if near:
        cheapest = min(near, key=lambda label: prospects[label].cost)
        said += f" {cheapest} costs less and is nearly as safe, at {_chance(prospects[cheapest].target_met or 0)}."
    return said


def _round(amount: float) -> float:
    return float(f"{amount:.3g}")


def _prospect_table(assurance: Assurance, horizon: float) -> Table:
    prospects = assurance.prospects
    unit, factor = yearly_scale(prospects[assurance.chosen].downtime_h_per_year)
    has_costs = any(prospect.cost for prospect in prospects.values())
    likeliest = sorted(prospects, key=lambda label: -prospects[label].right)
    merit = "it is best"
    if assurance.all_miss:
        merit = "it is nearest"
    elif assurance.rule.least == "downtime":
        merit = "it is least down"
    rows = []
    for label in list(dict.fromkeys([assurance.chosen, assurance.safe or assurance.chosen, *likeliest]))[:_MOST_ROWS]:
        its = prospects[label]
        rows.append(
            {
                "": label,
                f"chance that\n{merit}": _chance(its.right) if its.allowed else "past the budget",
                "chance on\ntarget": MISSING if its.target_met is None else _chance(its.target_met),
                f"mean {unit}\ndown a year": number(its.downtime_h_per_year * factor, 3),
                f"mean cost\nover {spell(horizon)}": number(_round(its.cost)) if has_costs else MISSING,
            }
        )
    caption = (
        f"Only {len(prospects):,} alternatives were weighed. The best is the one that you would choose if you knew the "
        "inputs; a near tie counts for both. The chances may be wrong by a few percentage points."
    )
    data = pd.DataFrame([{"alternative": label} | asdict(its) for label, its in prospects.items()])
    return Table("doubt", "Over the doubt in the inputs", *cells.filled_columns(rows), data, caption)
