"""How far off the plain Markov chain is, in words and tables."""

from analysis.answers import cells
from analysis.report.document import Table
from analysis.text.numbers import number
from analysis.validation.markov import NEGLIGIBLE, MarkovGap
from analysis.validation.validate import Validation


def on_markov(validation: Validation) -> str:
    """A sentence or two for the answer."""
    gap = validation.markov_gap
    if gap is None or not validation.plain.steps:
        return ""
    plain = f"the {cells.exact(gap.plain)} of a plain Markov chain"
    off_by = gap.off_by
    if not gap.is_clear:
        if off_by.low is not None and off_by.high is not None and max(-off_by.low, off_by.high) < 5 * NEGLIGIBLE:
            reach = cells.plain_percent(max(-off_by.low, off_by.high, NEGLIGIBLE), 1)
            return f"The unavailability of {gap.service} is within about {reach} of {plain}."
        return f"Cannot tell whether the unavailability of {gap.service} differs from {plain}."
    source = "solved" if gap.real.se is None else "simulated"
    return f"The {source} unavailability of {gap.service} is {_how_far(gap)} {plain}{_why(gap)}."


def effects_table(validation: Validation) -> list[Table]:
    """What the plain chain replaces, and what each replacement does to the lead service, where that was worked out."""
    steps = validation.plain.steps
    gap = validation.markov_gap
    if not steps:
        return []
    rows = [[step.assumption, step.replaced] for step in steps]
    header = ["assumption", "it replaces"]
    caption = ""
    if gap and gap.effects:
        for row, effect in zip(rows, gap.effects, strict=True):
            excess = effect.ratio.times(1, plus=-1.0)
            row.append("in the next row" if excess.mean is None else cells.both(excess, cells.signed_percent))
        header.append("effect on down time")
        caption = (
            f"The excess is the unavailability of {gap.service} before the replacement, over that after it. "
            "They are made in this order, each on top of the last."
        )
    return [Table("assumptions", "What the plain Markov chain assumes", header, rows, caption=caption)]


def _how_far(gap: MarkovGap) -> str:
    excess = gap.off_by.mean or 0.0
    if excess > 1:
        return f"{number(1 + excess, 2)} times"
    if excess < -0.9:
        return f"1/{number(1 / (1 + excess), 2)} of"
    sign, way = (1, "above") if excess > 0 else (-1, "below")
    return f"{cells.both(gap.off_by.times(sign), cells.plain_percent)} {way}"


def _why(gap: MarkovGap) -> str:
    if gap.main is None:
        return ""
    share = "because of" if len(gap.effects) == 1 else "mostly because of"
    return f", {share} how that chain treats {gap.main.step.assumption}"
