"""The best design, as a document."""

import math
from functools import partial

from analysis import plots
from analysis.answers import cells
from analysis.answers.agreements import on_agreement, sla_caption
from analysis.answers.assumptions import add_assumptions
from analysis.answers.doubt import add_assurance
from analysis.answers.run_tables import INTERVALS
from analysis.estimates.resources import roster_cost
from analysis.estimates.targets import MISSES, NO_TARGET
from analysis.optimization.candidates import Candidate, cost_gap, gap
from analysis.optimization.optimum import Optimum
from analysis.optimization.space import NOTHING
from analysis.report.document import OVER_BUDGET, Document, Plot, Table, verdict_of
from analysis.text.numbers import MISSING, counted, number, percent, yearly_scale
from analysis.uncertainty.choice import SAFE
from des_model.errors import some
from des_model.model.times import spell

_LEADERS_SHOWN = 8
_FRONT_SHOWN = 15
_RIVALS_NAMED = 2
_ROUGH = 2  # times the mean, at the top of an interval
_NO_AIM = (
    "With no target and no price on down time, the least cost is to buy nothing. "
    'Give a service a "target" or a "down_cost", or use --minimize downtime with a --budget.'
)


def optimize_document(optimum: Optimum, for_folder: bool = False) -> Document:
    """It opens with what to buy, and what that achieves."""
    base = optimum.space.base
    title = f"{base.name}: the best of {counted(optimum.space.size, 'design')}"
    document = Document(title, _answer(optimum), optimum.to_json(), warnings=optimum.warnings)
    document.verdict = OVER_BUDGET if optimum.winner.overspend else verdict_of(optimum.winner.standing)
    document.how = f"From {counted(len(optimum.candidates), 'design')}, seed {optimum.seed}."
    if not optimum.has_aim:
        document.warnings.insert(0, _NO_AIM)
    document.tables += [_purchase(optimum), _leaders(optimum), _front(optimum)]
    add_assurance(document, optimum.uncertainty, base.horizon)
    document.answer += _on_open_choices(optimum)
    document.json |= {"answer": document.answer, "warnings": document.warnings}
    if for_folder:
        caption = (
            "Each dot is a design that was tried. The line gives the least down time for the money, with 95% intervals."
        )
        document.plots.append(Plot("front", "Down time against spend", partial(plots.front, optimum), caption, 4.2))
        if optimum.winner.appraisal.running_cost.mean:
            caption = "The total holds prices, crews, repairs, down time and credits."
            draw = partial(plots.total_cost, optimum)
            document.plots.append(Plot("total-cost", "Down time against total cost", draw, caption, 4.2))
        add_assumptions(document, optimum.winner.appraisal.model, "These are for the chosen design.")
    return document


def _answer(optimum: Optimum) -> str:
    said = [
        _decision(optimum),
        _on_contract(optimum),
        _on_cost(optimum),
        _on_what_is_owned(optimum),
        _on_rivals(optimum),
        _past_the_budget(optimum),
    ]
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
    if all(one.standing == MISSES for one in optimum.ranked if not one.overspend):
        return f"Every {which} misses the target: the nearest is {nearest}. {_achieved(optimum)}."
    return f"Cannot tell whether any {which} meets the target: the nearest is {nearest}. {_achieved(optimum)}."


def _achieved(optimum: Optimum) -> str:
    """A design that falls short is described by the service that is furthest from its target."""
    winner = optimum.winner
    appraisal = winner.appraisal
    target_ratios = appraisal.target_ratios
    name = winner.service if winner.is_proven else max(target_ratios, key=lambda name: target_ratios[name].mean or 0)
    down = appraisal.downtime(name)
    unit, factor = yearly_scale(down.mean or down.high)
    said = f"{name} is then down {cells.both(down.times(factor))} {unit} a year"
    baseline = optimum.baseline
    if baseline and not baseline.model.behaves_as(appraisal.model) and name in baseline.service_names:
        before = baseline.downtime(name).mean or 0
        before_unit, before_factor = yearly_scale(before) if before * factor >= 1000 else (unit, factor)
        said += f", against {number(before * before_factor, 3)} {before_unit} today"
    if not target_ratios:
        return said
    if not winner.is_proven:
        allowed = number((appraisal.allowed_downtime(name) or 0) * factor, 3)
        return f"{said}; its {percent(appraisal.model.service(name).target, 4)} target allows {allowed} {unit}"
    if list(target_ratios) == [name]:
        return f"{said}, and meets its {percent(appraisal.model.service(name).target, 4)} target"
    return f"{said}, and every target is met"


def _on_cost(optimum: Optimum) -> str:
    winner = optimum.winner
    if not winner.appraisal.running_cost.mean:
        return ""
    said = f"The total cost over {spell(optimum.space.base.horizon)} is {cells.mean(winner.total_cost)}"
    if optimum.baseline and not optimum.baseline.model.behaves_as(winner.appraisal.model):
        said += f", against {cells.mean(optimum.baseline.running_cost)} today"
    pay = roster_cost(winner.appraisal.model)
    return f"{said}; {number(pay)} of it is crews' pay." if pay else f"{said}."


def _on_what_is_owned(optimum: Optimum) -> str:
    """A price times the stock also charges for the stock that is there today."""
    baseline = optimum.baseline
    today = [one.price for one in optimum.ranked if baseline and one.appraisal.model.behaves_as(baseline.model)]
    if not min(today, default=0):
        return ""
    return (
        f"The prices count {number(min(today))} for what you already have, which today's cost leaves out. "
        "To charge only for more, give a list of prices that starts at 0."
    )


def _on_contract(optimum: Optimum) -> str:
    """A mean that meets its target still leaves some periods in breach."""
    summary = optimum.winner.appraisal.summary
    name = optimum.winner.service
    if summary is None or name not in summary.sla_estimates:
        return ""
    return f"Down time is as the SLA of {name} counts it.{on_agreement(summary, name)}"


def _on_open_choices(optimum: Optimum) -> str:
    """Which choices the doubt in the inputs leaves open, if it settles some."""
    if optimum.uncertainty is None:
        return ""
    prospects = optimum.uncertainty.prospects
    labels = {label for label, its in prospects.items() if its.right > 1 - SAFE or label == optimum.uncertainty.safe}
    likely = [optimum.space.values(one.design) for one in optimum.contenders() if optimum.label(one) in labels]
    unsettled = [name for name, value in optimum.best.items() if any(one[name] != value for one in likely)]
    return f" The likely designs differ only in {some(unsettled)}." if 0 < len(unsettled) < len(optimum.best) else ""


def _on_rivals(optimum: Optimum) -> str:
    if not optimum.rivals:
        return ""
    rivals = optimum.rivals
    if optimum.winner.standing == MISSES:  # the nearest may hold spending that does not help
        rivals = sorted(rivals, key=lambda one: one.total_cost.mean or 0)
    named = " and ".join(f"({optimum.label(rival)})" for rival in rivals[:_RIVALS_NAMED])
    more = len(optimum.rivals) - _RIVALS_NAMED
    said = f"{named}{f' and {more:,} more' if more > 0 else ''} may be as good"
    if optimum.winner.is_proven and any(not rival.is_proven for rival in optimum.rivals):
        return f"{said}: a design that is too close to its target to tell is never chosen."
    is_solved = all(one.appraisal.solved for one in (optimum.winner, *optimum.rivals))
    said += ": they tie." if is_solved else ": the gap is within the noise."
    saving = (optimum.winner.total_cost.mean or 0) - (rivals[0].total_cost.mean or 0)
    if optimum.winner.standing == MISSES and (cost_gap(rivals[0], optimum.winner).high or 0) < 0:
        said += f" {'The first of those' if rivals[1:] else 'That'} costs about {number(float(f'{saving:.2g}'))} less."
    return said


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
        caption += "." if optimum.baseline is None else ", run again with new random numbers as a check."
        caption += " The other rows are from the search, in which clearly worse designs get short runs."
        caption += sla_caption(winner.appraisal.summary, winner.service)
    elif any(one.appraisal.summary for one in shown):
        caption = "The first row is solved as a Markov chain. Rows with an interval are simulated, or approximate."
    else:
        caption = "Solved as Markov chains, with no simulation noise."
    if len(optimum.candidates) > len(rows):
        caption += f" {len(optimum.candidates):,} designs were tried, and {len(rows)} are shown; --out writes all."
    return Table("designs", "The best designs", *cells.filled_columns(rows), optimum.table, caption)


def _front(optimum: Optimum) -> Table:
    front = optimum.best_by_spend
    step = math.ceil(len(front) / _FRONT_SHOWN)
    shown = [one for n, one in enumerate(front) if n % step == 0 or one in (optimum.winner, front[-1])]
    caption = "Each row is the design with the least down time for that money."
    if len(shown) < len(front):
        caption += f" {len(shown)} of {len(front):,} are shown."
    if optimum.meets and optimum.winner not in shown:
        shown = sorted([*shown, optimum.winner], key=optimum.spend)
        caption += " The chosen design is added."
    if optimum.pay_differs and not optimum.spend_holds_pay:
        caption += " Crews' pay is outside the price and the budget, so see the total cost too."
    rows = [_row(optimum, one, with_pay=optimum.spend_holds_pay) for one in shown]
    header, cells_of = cells.filled_columns(rows)
    return Table("front", "What the money buys", header, cells_of, optimum.front, caption, len(front) > 1)


def _row(optimum: Optimum, one: Candidate, with_pay: bool = False) -> dict[str, str]:
    """The mean of a very short run would mislead, so that gets only its interval."""
    summary = one.appraisal.summary
    sla = summary.sla_estimates.get(one.service) if summary else None
    is_rough = (one.downtime.high or 0) > _ROUGH * (one.downtime.mean or 0)
    unit, factor = yearly_scale(optimum.winner.downtime.mean)
    standing = "past the budget" if one.overspend else MISSING if one.standing == NO_TARGET else one.standing
    return {
        "design": optimum.label(one),
        "price and\ncrews' pay" if with_pay else "price": number(optimum.spend(one) if with_pay else one.price),
        f"{unit} down\na year": (cells.interval if is_rough else cells.both)(one.downtime.times(factor)),
        "SLA periods\non target": cells.mean(sla["periods_met"], percent) if sla else MISSING,
        "total cost": cells.mean(one.total_cost) if optimum.winner.appraisal.running_cost.mean else MISSING,
        "verdict": "chosen" if one is optimum.winner and optimum.meets else standing,
    }
