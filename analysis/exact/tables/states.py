"""A service's Markov chain, written out, for holding against one made by hand."""

from contextlib import suppress

import numpy as np
import pandas as pd

from analysis.exact.figure import Declined, TooLarge
from analysis.exact.figures.modelled import Modelled
from analysis.exact.figures.user_chains import ConstantChain
from analysis.exact.markov.stationary import long_run
from analysis.exact.solution import Solution
from analysis.exact.state_space.describe import describe
from analysis.exact.structure.symmetry import Scope
from des_model.model.chains import Chain, Curve
from des_model.model.times import spell


def chain_listing(solution: Solution, service: str, with_shares: bool = True) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The states (`state`, `description`, `up`, long-run `probability`) and transitions (`from`, `to`, `rate_per_h`).

    A generated chain covers all that bears on the service, and starts in state 0. Without `with_shares`, its
    probabilities are not worked out.
    """
    subject = solution.subject(service)
    if not isinstance(subject, Modelled):
        chain = next(s.logic for s in solution.model.services if s.name == service)
        assert isinstance(chain, Chain)
        return _written(chain, subject if isinstance(subject, ConstantChain) else None)
    scope = Scope.whole(subject.decomposition.items)
    if not scope.items:
        raise Declined("nothing can bring it down, so it has no chain")
    solution.methods.require_exponential(scope)
    try:
        solved = solution.methods.exact_chain(scope)
    except TooLarge:
        limit = solution.methods.budget.max_states
        raise TooLarge(f"its chain has over {limit:,} states; list a smaller service, or raise --max-states") from None
    expanded = solved.chain
    space = expanded.space
    shares = np.array(np.nan)
    with suppress(Declined):
        shares = solved.limit if with_shares else shares
    words = [
        describe(space.rules, space.states[origin], expanded.stages(n)) for n, origin in enumerate(expanded.origin)
    ]
    states = {
        "state": range(len(words)),
        "description": words,
        "up": space.up(subject.decomposition.logic)[expanded.origin],
    }
    moves = expanded.rates.tocoo()
    transitions = pd.DataFrame({"from": moves.row, "to": moves.col, "rate_per_h": moves.data})
    return pd.DataFrame(states).assign(probability=shares), transitions


def _written(chain: Chain, constant: ConstantChain | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    place = {state: number for number, state in enumerate(chain.states)}
    states = pd.DataFrame({"state": place.values(), "description": place.keys()})
    states["up"] = ~states["description"].isin(chain.down)
    states["probability"] = np.nan if constant is None else long_run(constant.rates, constant.start)
    rows = [
        (place[m.source], place[m.target], *((np.nan, _curve(m.rate)) if isinstance(m.rate, Curve) else (m.rate, "")))
        for m in chain.transitions
    ]
    return states, pd.DataFrame(rows, columns=["from", "to", "rate_per_h", "curve"])


def _curve(curve: Curve) -> str:
    beta = f", beta {curve.beta:g}" if curve.kind == "weibull" else ""
    return f"{curve.kind}, lambda {curve.lam:g}{beta}, unit {spell(curve.unit)}"
