"""The SimPy engine is plain SimPy."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings

from des_model import simpy_engine
from des_model.compiled_engine.engine import CompiledEngine
from des_model.plan import phases
from des_model.plan.plan import Plan
from des_model.simpy_engine.environment import Environment, OrderedEvent
from des_model.simpy_engine.replication import Replication
from tests.support.random_models import models


@settings(max_examples=40)
@given(models())
def test_running_the_environment_gives_the_whole_history(model):
    plan = Plan(model, 1)
    world = Replication(plan, 0, keep_history=True)
    world.env.run()
    assert list(map(list, world.env.history)) == CompiledEngine(plan).run(0, 1, keep_history=True).history.tolist()


def test_events_behave_as_simpy_documents_them():
    env = Environment(0, 100, keep_history=False)
    event = OrderedEvent(env, phases.SETTLE)
    order = []
    event.callbacks.append(lambda _: order.append("settle"))
    assert not event.triggered
    event.succeed("value")
    assert (event.triggered, event.processed, order) == (True, False, [])
    with pytest.raises(RuntimeError, match="already been triggered"):
        event.succeed()
    for name, phase, index in (("shock", phases.SHOCK, 0), ("second", phases.WORK, 2), ("first", phases.WORK, 1)):
        env.until(0, phase, index).callbacks.append(lambda _, name=name: order.append(name))
    assert env.run(event & env.timeout(5))[event] == "value"
    assert (order, env.now) == (["first", "second", "shock", "settle"], 5)


def test_no_private_field_of_simpy_is_touched():
    sources = [path.read_text(encoding="utf-8") for path in Path(simpy_engine.__file__).parent.glob("*.py")]
    assert [found for text in sources for found in re.findall(r"\b_(?:ok|value|now|queue|defused)\b", text)] == []
