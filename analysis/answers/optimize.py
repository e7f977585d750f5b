"""The best design, as a document."""

import math
from functools import partial

from analysis import plots
from analysis.answers import cells
from analysis.answers.check import add_assumptions
from analysis.answers.doubt import add_assurance
from analysis.answers.run_tables import INTERVALS
from analysis.estimates.targets import MISSES, NO_TARGET
from analysis.optimization.candidates import Candidate, gap
from analysis.optimization.optimum import Optimum
from analysis.optimization.space import NOTHING
from analysis.report.document import Document, Plot, Table, Verdict, verdict_of
from analysis.text.numbers import MISSING, counted, number, percent, yearly_scale
from des_model.model.times import spell

_LEADERS_SHOWN = 8
_FRONT_SHOWN = 15
_RIVALS_NAMED = 2
_NO_AIM = (
    "With no target and no price on down time, the least cost is to buy nothing. "
    'Give a service a "target" or a "down_cost", or use --minimize downtime with a --budget.'
)


def optimize_document(optimum: Optimum, for_folder: bool = False) -> Document:
    """It opens with what to buy, and what that achieves."""
    base = optimum.space.base
    title = f"{base.name}: the best of {counted(optimum.space.size, 'design')}"
    document = Document(title, _answer(optimum), optimum.to_json(), warnings=optimum.warnings)
    document.verdict = (
        Verdict("bad", "Misses the budget") if optimum.winner.overspend else verdict_of(optimum.winner.standing)
    )
    document.how = f"From {counted(len(optimum.candidates), 'design')}, seed {optimum.seed}."
    if not optimum.has_aim:
        document.warnings.insert(0, _NO_AIM)
    document.tables += [_purchase(optimum), _leaders(optimum), _front(optimum)]
    add_assurance(document, optimum.uncertainty, base.horizon)
    document.json |= {"answer": document.answer, "warnings": document.warnings}
    if for_folder:
        caption = "Each dot is a design that was tried. The line joins those that nothing beats on both."
        document.plots.append(Plot("front", "Down time against spend", partial(plots.front, optimum), caption, 4.2))
        if optimum.winner.appraisal.running_cost.mean:
            caption = "The total holds prices, crews, repairs, down time and credits."
            draw = partial(plots.total_cost, optimum)
            document.plots.append(Plot("total-cost", "Down time against total cost", draw, caption, 4.2))
        add_assumptions(document, optimum.winner.appraisal.model, "These are the chosen design's.")
    return document


def _answer(optimum: Optimum) -> str:
    said = [_decision(optimum), _on_cost(optimum), _on_rivals(optimum), _past_the_budget(optimum)]
    if not optimum.is_whole:
        tried = f"{len(optimum.candidates):,} of {optimum.space.size:,}"
        said.append(f"The search tried {tried} designs, so it may have missed the best.")
    return " ".join(filter(None, said))


def _decision(optimum: Optimum) -> str:
    winner = optimum.winner
    label = optimum.label(winner)
    priced = f"{label}, at a price of {number(winner.price)}" if winner.price else label
    nearest = "to buy nothing" if label == NOTHING else priced
    if winner.overspend:
        budget = number(optimum.goal.budget)
        return f"Every design misses the budget of {budget}: the nearest is {priced}. {_achieved(optimum)}."
    if winner.is_proven:
        return f"{'Buy nothing' if label == NOTHING else f'Choose {priced}'}: {_achieved(optimum)}."
    which = "design" + ("" if optimum.is_whole else " tried")
    which += " within the budget" if math.isfinite(optimum.goal.budget) else ""
    if winner.standing == MISSES and all(rival.standing == MISSES for rival in optimum.rivals):
        return f"Every {which} misses the target: the nearest is {nearest}. {_achieved(optimum)}."
    return f"Cannot tell whether any {which} meets the target: the nearest is {nearest}. {_achieved(optimum)}."


def _achieved(optimum: Optimum) -> str:
    """A design that falls short is described by the service that is furthest from its target."""
    winner = optimum.winner
    appraisal = winner.appraisal
    strains = appraisal.strains
    name = winner.service if winner.is_proven else max(strains, key=lambda name: strains[name].mean or 0)
    down = appraisal.downtime(name)
    unit, factor = yearly_scale(down.mean or down.high)
    said = f"{name} is then down {cells.both(down.times(factor))} {unit} a year"
    baseline = optimum.baseline
    if baseline and not baseline.model.behaves_as(appraisal.model) and name in baseline.service_names:
        before = baseline.downtime(name).mean or 0
        before_unit, before_factor = yearly_scale(before)
        said += f", from {number(before * before_factor, 3)} {before_unit} as it stands"
    if not strains:
        return said
    if not winner.is_proven:
        allowed = number((appraisal.allowed_downtime(name) or 0) * factor, 3)
        return f"{said}; its {percent(appraisal.model.service(name).target, 4)} target allows {allowed} {unit}"
    if list(strains) == [name]:
        return f"{said}, and meets its {percent(appraisal.model.service(name).target, 4)} target"
    return f"{said}, and every target is met"


def _on_cost(optimum: Optimum) -> str:
    winner = optimum.winner
    if not winner.appraisal.running_cost.mean:
        return ""
    said = f"The total cost over {spell(optimum.space.base.horizon)} is {cells.mean(winner.total_cost)}"
    if optimum.baseline and not optimum.baseline.model.behaves_as(winner.appraisal.model):
        said += f", against {cells.mean(optimum.baseline.running_cost)} as it stands"
    return f"{said}."


def _on_rivals(optimum: Optimum) -> str:
    if not optimum.rivals:
        return ""
    named = " or from ".join(f"({optimum.label(rival)})" for rival in optimum.rivals[:_RIVALS_NAMED])
    more = len(optimum.rivals) - _RIVALS_NAMED
    said = f"It cannot be told from {named}{f', or from {more:,} more' if more > 0 else ''}"
    if optimum.winner.is_proven and any(not rival.is_proven for rival in optimum.rivals):
        return f"{said}: a design that is too close to its target to tell is never chosen."
    return f"{said}: {'they tie' if optimum.winner.appraisal.solved else 'the gap is within the noise'}."


def _past_the_budget(optimum: Optimum) -> str:
    fit = [one for one in optimum.candidates.values() if one.overspend and one.is_proven]
    if optimum.winner.is_proven or not fit:
        return ""
    cheapest = min(fit, key=lambda one: one.price)
    return f"A budget of {number(cheapest.price)} would meet it, with {optimum.label(cheapest)}."


def _purchase(optimum: Optimum) -> Table:
    horizon = optimum.space.base.horizon
    rows = [
        {
            "choice": name,
            "take": "no" if option.value is None else "yes" if option.value == name else str(option.value),
            f"price over {spell(horizon)}": number(price) if (price := option.price.over(horizon)) else MISSING,
            "what that does": option.changes or MISSING,
        }
        for name, option in optimum.space.taken(optimum.winner.design).items()
    ]
    return Table("purchase", "What to buy" if optimum.meets else "The nearest design", *cells.filled_columns(rows))


def _leaders(optimum: Optimum) -> Table:
    winner = optimum.winner
    shown = optimum.leaders(_LEADERS_SHOWN)
    searched = optimum.candidates[winner.design]
    factor = 1.0 if optimum.goal.minimize == "cost" else yearly_scale(winner.downtime.mean)[1]
    rows = []
    for one in shown:
        behind = MISSING if one is winner else cells.both(gap(one, searched).times(factor), cells.signed)
        rows.append(_row(optimum, one) | {f"gap in\n{optimum.goal.minimize}".replace("downtime", "down time"): behind})
    if winner.appraisal.summary:
        caption = f"{INTERVALS} The first row is from {counted(winner.appraisal.replications, 'replication')}"
        caption += "." if optimum.baseline is None else " on fresh draws, so that having won does not flatter it."
        caption += " Gaps are paired, from the search; designs that were clearly beaten had short runs."
    else:
        caption = "Solved as Markov chains, with no simulation noise."
    if len(optimum.candidates) > len(rows):
        caption += f" {len(rows)} of the {len(optimum.candidates):,} designs tried; --out writes all."
    return Table("designs", "The best designs", *cells.filled_columns(rows), optimum.table, caption)


def _front(optimum: Optimum) -> Table:
    front = optimum.unbeaten
    step = math.ceil(len(front) / _FRONT_SHOWN)
    rows = [_row(optimum, one) for n, one in enumerate(front) if n % step == 0 or one in (optimum.winner, front[-1])]
    caption = "No design tried has both a lower price and less down time. Crews' pay is not part of a price."
    if len(rows) < len(front):
        caption += f" {len(rows)} of {len(front):,}; --json gives all."
    header, cells_of = cells.filled_columns(rows)
    return Table("front", "What each price buys", header, cells_of, optimum.front, caption, len(front) > 1)


def _row(optimum: Optimum, one: Candidate) -> dict[str, str]:
    unit, factor = yearly_scale(optimum.winner.downtime.mean)
    standing = "past the budget" if one.overspend else MISSING if one.standing == NO_TARGET else one.standing
    return {
        "design": optimum.label(one),
        "price": number(one.price),
        f"{unit} down\na year": cells.both(one.downtime.times(factor)),
        "total cost": cells.mean(one.total_cost) if optimum.winner.appraisal.running_cost.mean else MISSING,
        "verdict": "chosen" if one is optimum.winner and optimum.meets else standing,
    }
