"""The long run of units that share one first-come-first-served pool and one exponential repair rate mu.

With c crews, j_i members of item i failed and n failed in all, a state's weight is

    n! / prod_{k=1..n} min(k, c)  *  prod_i [ prod_{m<j_i} r_i(m) / (mu^j_i * j_i!) ]

where r_i(m) is the item's failure rate with m members failed. So each node of the diagram carries a polynomial in n.
Its coefficients are kept as logarithms, as they span thousands of powers of ten in a large pool.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln, logsumexp

from analysis.exact.figure import Array
from analysis.exact.parts.part import Fold, Load
from analysis.exact.structure.durations import memoryless
from analysis.exact.structure.features import alike
from analysis.exact.structure.layers import Layer
from analysis.exact.structure.system import Items, System
from des_model.model.units import Group

LOGARITHM_COST = 4  # array operations
NEGLIGIBLE = -700.0  # the logarithm of a share that a float can no longer hold


def applies(system: System, items: Items) -> bool:
    """Whether some items meet the conditions above."""
    groups = [system.items[item] for item in items]
    members = [member for group in groups for member in group.members]
    first = members[0]
    if system.freeze is not None or len(first.crew) != 1 or system.obstacle(items) or system.shocks(items):
        return False
    pool = system.pools[first.crew[0]]
    job = (first.crew, first.priority, first.repair.mean, None)
    return (
        pool.name in system.queueing
        and bool(pool.size)
        and pool.dispatch == "fifo"
        and pool.travel.mean == 0
        and first.repair.mean < np.inf
        and all(
            memoryless(m.failure) and memoryless(m.repair) and (m.crew, m.priority, m.repair.mean, m.spare) == job
            for m in members
        )
        and not any(member.detection.mean for member in members)
        and all(
            alike(g, {}, system.pools)
            and not g.holdup
            and g.switch.delay.mean == 0
            and not g.switch.failure_probability
            for g in groups
        )
    )


class ProductForm:
    """The machine-repair model with unlike machines (Gordon and Newell, 1967)."""

    method = "product form"
    periodic = False

    def __init__(self, system: System, items: Items) -> None:
        self.system = system
        first = system.items[items[0]].members[0]
        self.crews = system.pools[first.crew[0]].size or 0
        self.repair_rate = 1 / first.repair.mean
        self.rates = {item: _failure_rates(system.items[item]) for item in items}
        members = sum(map(len, self.rates.values()))
        system.budget.spend_on_arrays(LOGARITHM_COST * members**2, "its product form")
        self.terms = {item: self._terms(rates) for item, rates in self.rates.items()}
        total = np.zeros(1)
        for terms in self.terms.values():
            total = _product(total, terms, len(total) + len(terms) - 1)
        failed = np.arange(len(total))
        queue = gammaln(failed + 1) - np.append(0, np.cumsum(np.log(np.minimum(failed[1:], self.crews))))
        queue -= logsumexp(queue + total)
        self.chances = np.exp(queue + total)
        self.queue = queue[: np.flatnonzero(queue + total > NEGLIGIBLE)[-1] + 1]

    def _terms(self, rates: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.append(0, np.cumsum(np.log(rates / self.repair_rate / np.arange(1, len(rates) + 1))))

    def fold(self, layers: Sequence[Layer]) -> Fold:
        """The long-run fold, by a convolution in logarithms over the number of failed units."""
        degree = work = 0
        for layer in reversed(layers):
            degree = min(degree + len(self.rates[layer.item]), len(self.queue))
            work += len(layer.low) * degree * (3 * len(self.terms[layer.item]) + 4)
        self.system.budget.spend_on_arrays(LOGARITHM_COST * work, "its product form")

        def at_one_time(below: Array) -> Array:
            with np.errstate(divide="ignore", invalid="ignore"):
                logs = np.log(below)  # the axis of time can hold the powers of n
                for layer in reversed(layers):
                    logs = self._through(layer, logs)
                return np.exp(logsumexp(logs + self.queue[: logs.shape[2]], axis=2, keepdims=True))

        def fold(below: Array) -> Array:
            if below.shape[2] == 1:
                return at_one_time(below)
            distinct, places = np.unique(below, axis=2, return_inverse=True)
            cost = LOGARITHM_COST * work + 20_000 * len(layers)
            self.system.budget.spend_on_arrays(cost * distinct.shape[2], "its product form")
            return np.concatenate([at_one_time(c) for c in np.split(distinct, distinct.shape[2], 2)], 2)[
                :, :, places.ravel()
            ]

        return fold

    def _through(self, layer: Layer, below: Array) -> Array:
        group = self.system.items[layer.item]
        terms = self.terms[layer.item]
        spare = len(group.members) - group.need
        if_up = below[:, layer.high]
        if_down = below[:, layer.low]
        length = min(below.shape[2] + len(terms) - 1, len(self.queue))
        above = np.full((*if_up.shape[:2], length), -np.inf)
        for failed, term in enumerate(terms):
            _add(above, (if_up if failed <= spare else if_down) + term, failed)
        if layer.matters:
            sharper = if_down[1] < if_up[0]
            more = np.where(sharper, if_down[1], if_up[0])
            less = np.where(sharper, if_up[1], if_down[0])
            critical = np.where(more > less, more + np.log(-np.expm1(less - more)), -np.inf)
            _add(above[2], critical + terms[spare] + np.log(self.rates[layer.item][spare]), spare)
        return above

    def load(self, pool: str) -> Load:
        """The pool's load, from the distribution of the number of failed units."""
        failed = np.arange(len(self.chances))
        busy = float(self.chances @ np.minimum(failed, self.crews))
        return Load(float(self.chances @ np.maximum(failed - self.crews, 0)), busy, busy * self.repair_rate)


def _failure_rates(group: Group) -> Array:
    """With none, one, two... members failed."""
    member = group.members[0]
    healthy = np.arange(len(group.members), 0, -1)
    serving = np.minimum(healthy, group.need)
    return (serving + member.standby * (healthy - serving)) / member.failure.mean


def _product(logs: Array, terms: Array, length: int) -> Array:
    total = np.full(length, -np.inf)
    for power, term in enumerate(terms):
        _add(total, logs + term, power)
    return total


def _add(total: Array, logs: Array, power: int) -> None:
    """Add a polynomial times n^power to another, in place."""
    part = total[..., power : power + logs.shape[-1]]
    np.logaddexp(part, logs[..., : part.shape[-1]], out=part)
