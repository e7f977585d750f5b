"""One replication's history, as a document."""

import pandas as pd

from analysis import plots
from analysis.answers.assumptions import add_assumptions
from analysis.report.document import Document, Plot, Table
from analysis.text.numbers import counted
from des_model.model.model import Model
from des_model.version import JSON_FORMAT

_MOST_SHOWN = 5000


def trace_document(model: Model, events: pd.DataFrame, replication: int, seed: int, among: int | None) -> Document:
    """The answer of `trace`. `among` is the number of replications of which this one is the worst."""
    json = {"format": JSON_FORMAT, "scenario": model.name, "seed": seed, "replication": replication}
    json |= {"horizon_h": model.horizon, "warmup_h": model.warmup, "events": events.to_dict("records")}
    outages = int(((events["event"] == "service_down") & (events["time_h"] >= model.warmup)).sum())
    which = f"Replication {replication}" + (f", the worst of {among:,}," if among else "")
    answer = f"{which} has {counted(len(events), 'event')}, and {counted(outages, 'outage')} inside the window."
    rows = [
        [f"{time:,.4f}", event.replace("_", " "), subject, detail]
        for time, event, subject, detail in events.head(_MOST_SHOWN).itertuples(index=False)
    ]
    cut = f"Cut at {_MOST_SHOWN:,} events; --json and --out give them all." if len(events) > _MOST_SHOWN else ""
    table = Table("trace", "Events", ["time (h)", "event", "subject", "detail"], rows, events, cut)
    document = Document(f"{model.name}: one history", answer, json, [table], how=f"From seed {seed}.")
    document.plots.append(timeline_plot(model, events, f"Replication {replication}"))
    document.warnings += model.notes
    add_assumptions(document, model)
    return document


def timeline_plot(model: Model, events: pd.DataFrame, title: str) -> Plot:
    """The plot of one replication's history."""
    caption = "Outages, busy crews, and the units that were out for longest. Planned work is orange."
    return Plot("timeline", title, lambda ax: plots.timeline(model, events, ax), caption, height_in=5.5)
