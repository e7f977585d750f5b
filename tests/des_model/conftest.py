import pytest

from analysis import summarize
from des_model import simulate, trace
from tests.support.scenario_text import model


@pytest.fixture(params=["simpy", "compiled"])
def play(request):
    """Runs a scenario's text in each engine."""

    class Play:
        def __init__(self, text):
            built = model(text)
            self.events = trace(built, engine=request.param)
            self.summary = summarize(simulate(built, 2, engine=request.param))

        def times(self, event, subject=None):
            rows = self.events[self.events["event"] == event]
            return [time for time, name in zip(rows["time_h"], rows["subject"], strict=True) if subject in (None, name)]

        def order(self, event):
            return list(self.events[self.events["event"] == event]["subject"])

    return Play
