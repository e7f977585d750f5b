from collections import Counter

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from des_model.compiled_engine.engine import CompiledEngine
from des_model.plan import events
from des_model.plan.plan import Plan
from des_model.simpy_engine.engine import SimPyEngine
from tests.support.random_models import models


def assert_same(first, second):
    assert first.history.tolist() == second.history.tolist()
    assert sorted(first.causes.tolist()) == sorted(second.causes.tolist())
    for part in ("outages", "crews", "stores", "costs", "week", "events", "planned", "overdue"):
        np.testing.assert_array_equal(getattr(first, part), getattr(second, part), err_msg=part)


def test_both_engines_give_one_history_for_random_models():
    seen = Counter()

    @settings(max_examples=300)
    @given(models(), st.integers(0, 1000))
    def check(model, seed):
        plan = Plan(model, seed)
        expected = SimPyEngine(plan).run(3, 2, keep_history=True)
        assert_same(expected, CompiledEngine(plan).run(3, 2, keep_history=True))
        seen.update(set(expected.history[:, 1].tolist()))

    check()
    rarely_drawn = [name for event, name in events.NAMES.items() if seen[event] < 10]
    assert rarely_drawn == ["chain_moves", "fails_by_process"]  # which only the SimPy engine runs
