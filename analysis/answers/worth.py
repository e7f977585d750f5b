"""What the alternatives of a comparison cost, and which is worth its price."""

from analysis.answers import cells
from analysis.decisions import paired
from analysis.decisions.compare import Comparison
from analysis.decisions.worth import Worth
from analysis.estimates.targets import MEETS, NO_TARGET, TOO_CLOSE
from analysis.report.document import Table
from analysis.text.numbers import MISSING, number
from des_model.errors import some
from des_model.model.times import spell


def purchase_in_words(comparison: Comparison) -> str:
    """The decision, where prices make it."""
    choice = comparison.choice
    standing = comparison.standings[choice]
    if standing not in (MEETS, NO_TARGET):
        if close := [label for label in comparison.by_net_cost if comparison.standings[label] == TOO_CLOSE]:
            return f"Cannot tell what to buy: it is open whether every target is met with {some(close, 3)}."
        return "Each alternative that has a price misses a target, and so does the baseline."
    horizon = spell(comparison.first.results.model.horizon)
    gaps = comparison.cost_rivals
    among = " of those that meet every target" if standing == MEETS else ""
    net = f" {_on_net_cost(choice, comparison.worths[choice])}" if choice in comparison.worths else ""
    if cheaper := [label for label in gaps if gaps[label] == paired.BETTER]:
        return (
            f"Cannot tell what to buy: {choice} is the cheapest that is sure to meet every target, "
            f"but {some(cheaper, 3)} may meet them for less.{net}"
        )
    if level := [label for label in gaps if gaps[label] == paired.NOISE]:
        return f"Cannot tell whether {choice} or {some(level, 3)} costs least over {horizon}{among}.{net}"
    if choice == comparison.baseline:
        return f"Buy nothing: the baseline costs least over {horizon}{among}."
    return f"Buy {choice}: it costs least over {horizon}{among}.{net}"


def best_value_in_words(comparison: Comparison) -> str:
    """The alternative that saves an hour most cheaply, where down time has no price to settle it."""
    prices = {label: worth.price_per_hour_saved for label, worth in comparison.worths.items()}
    saving = [label for label, price in prices.items() if price.high is not None]
    if not saving:
        return ""
    best = min(saving, key=lambda label: prices[label].mean or 0)
    lowest = ", the least of these" if len(prices) > 1 else ""
    return f" With {best}, each hour saved has a price of {cells.both(prices[best])}{lowest}."


def running_cost_in_words(comparison: Comparison) -> str:
    """With no prices the ranking is by down time, which must not pass for one by cost."""
    costs = {label: change.mean or 0 for label, change in comparison.cost_changes.items()} | {comparison.baseline: 0}
    cheapest = min(costs, key=costs.__getitem__)
    choice = comparison.choice
    if (
        comparison.worths
        or cheapest == choice
        or paired.verdict(comparison.cost_gap(cheapest, choice)) != paired.BETTER
    ):
        return ""
    return f' {cheapest} costs less to run than {choice}; to choose by cost, give each variant a "price", even 0.'


def cost_table(comparison: Comparison) -> Table:
    """An alternative with no price gets no verdict on its worth."""
    horizon = spell(comparison.first.results.model.horizon)
    changes = comparison.cost_changes
    unpriced = [label for label in comparison.changes if label not in comparison.worths]
    rows = []
    for label in (*comparison.worths, *unpriced):
        row = {"": label, "price": MISSING}
        row["change in running\ncost a year"] = cells.both(changes[label], cells.signed) if changes else MISSING
        row |= dict.fromkeys((f"net cost\nover {horizon}", "payback\n(years)", "price of an\nhour saved"), MISSING)
        row["verdict"] = "no price given"
        if worth := comparison.worths.get(label):
            row["price"] = number(comparison.price(label))
            row["verdict"] = MISSING
            if worth.price_per_hour_saved.high is not None:
                row["price of an\nhour saved"] = cells.mean(worth.price_per_hour_saved)
        if worth and changes:
            row[f"net cost\nover {horizon}"] = cells.both(worth.net_cost, cells.signed)
            row["payback\n(years)"] = _payback(worth)
            verdict = paired.verdict(worth.net_cost)
            row["verdict"] = {paired.BETTER: "pays", paired.WORSE: "does not pay"}.get(verdict, verdict)
        rows.append(row)
    caption = (
        "Net cost is the price less all that is saved, with no discounting." if comparison.worths and changes else ""
    )
    if unpriced:
        caption += ' Give a variant a "price", even 0, to see whether it is worth it.'
    return Table("costs", "Cost", *cells.filled_columns(rows), caption=caption.strip())


def _payback(worth: Worth) -> str:
    years = worth.payback_years
    if years.low is None:
        return "never"
    return number(years.mean, 2) if years.high is not None else f"{number(years.low, 2)} or more"


def _on_net_cost(label: str, worth: Worth) -> str:
    net = worth.net_cost
    if (net.mean or 0) >= 0:
        return f"The net cost of {label} is {cells.both(net)}."
    payback = f", and pays back in {_payback(worth)} years" if worth.price.once else ""
    return f"{label} saves {cells.both(net.times(-1))} after its price{payback}."
