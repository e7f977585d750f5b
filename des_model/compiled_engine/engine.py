"""Runs replications in the compiled kernel. Any number of threads may share one engine."""

import numpy as np

from des_model import limits
from des_model.compiled_engine.kernel import kernel
from des_model.compiled_engine.layout import lay_out
from des_model.compiled_engine.pointers import directory
from des_model.compiled_engine.tables import (
    BRANCH_STATE,
    BRANCH_TABLES,
    OUT_OF_ROOM,
    STATE_TABLES,
    TABLES,
    TOO_MANY_EVENTS,
)
from des_model.plan.bands import BANDS
from des_model.plan.batch import (
    COST_COLUMNS,
    CREW_COLUMNS,
    HOURS_A_WEEK,
    STORE_COLUMNS,
    Batch,
    Branched,
    too_many_events,
)
from des_model.plan.circuit import MOST_SUSPECTS
from des_model.plan.plan import Plan
from des_model.plan.stages import STAGES
from des_model.plan.ticks import HOUR_TICKS
from des_model.rare.targets import MOST_STEPS

_STATE = (*STATE_TABLES, *BRANCH_STATE)
_LISTED = ("outages", "history", "weighted", "planned")
_SPARE_ROOM = 2


class CompiledEngine:
    """With `branch_tables`, it adds the branches of the rare-outage estimator to each replication."""

    def __init__(self, plan: Plan, branch_tables: dict[str, np.ndarray] | None = None) -> None:
        self.plan = plan
        self.kernel = kernel()
        self.branching = branch_tables is not None
        none = {name: np.zeros(int(name == "aim"), kind) for name, kind in BRANCH_TABLES.items()}
        self.tables = lay_out(plan) | (branch_tables or none)
        self.tables["fresh_state"] = np.concatenate([self.tables[name].view(np.int64) for name in _STATE])
        # No size is sure to do for these. One that fills up grows, and the batch is run again.
        self.room = {"outages": 1 << 16, "causes": 1 << 10, "history": 1 << 16, "deliveries": 1 << 10}
        self.room["planned"] = 1 << 10
        self.room["weighted"] = self.branching << 18
        self.rows_each: dict[str, float] = {}  # of a replication in the last batch

    def run(self, first: int, count: int, keep_history: bool = False) -> Batch:
        """Play `count` replications from number `first`. If a table fills, start again with more room."""
        while True:
            tables = self._tables(count, keep_history)
            batch = tables["batch"][0]
            batch["first"] = first
            batch["count"] = count
            batch["keep_history"] = keep_history
            batch["most_events"] = limits.EVENTS
            addresses = directory(tables)
            self.kernel(addresses.ctypes.data)
            if batch["status"] == TOO_MANY_EVENTS:
                raise too_many_events()
            used = {name: int(batch[name]) for name in _LISTED}
            if batch["status"] != OUT_OF_ROOM:
                self.rows_each = {name: used[name] / count for name in _LISTED}
                return self._batch(tables, count)
            used["causes"] = 2 * batch["causes"]
            full = [name for name in used if 0 < len(tables[name]) <= used[name]] or ["deliveries"]
            self.room = self.room | {name: max(self.room[name], 4 * len(tables[name])) for name in full}

    def _tables(self, count: int, keep_history: bool) -> dict[str, np.ndarray]:
        tables = dict(self.tables)
        tables["state"] = np.empty_like(tables["fresh_state"])
        start = 0
        for name in _STATE:
            end = start + tables[name].nbytes // 8
            tables[name] = tables["state"][start:end].view(TABLES[name])
            start = end
        size = {name: len(table) for name, table in tables.items()}
        lengths = {
            **self.room,
            **{name: max(self.room[name], int(_SPARE_ROOM * count * rows)) for name, rows in self.rows_each.items()},
            **dict.fromkeys(("queue", "held", "wanting", "on_site", "overdue"), size["units"]),
            "stage_totals": size["services"] * len(STAGES),
            **dict.fromkeys(("touched", "down"), size["services"]),
            **dict.fromkeys(("changed", "down_signals", "suspects"), size["signals"] + 1),
            **dict.fromkeys(("near_side", "far_side", "reached_islands"), size["vertices"]),
            "broken_edges": size["edges"],
            "mended_counts": size["inputs"] + 1,
            "truth_table": 2**MOST_SUSPECTS // 64,
            "unsettled": size["groups"],
            "batch": 1,
            "history": self.room["history"] * keep_history,
            "crew_totals": count * size["pools"] * len(CREW_COLUMNS),
            "store_totals": count * size["stores"] * len(STORE_COLUMNS),
            "cost_totals": count * len(COST_COLUMNS),
            "week": size["pools"] * HOURS_A_WEEK,
        }
        tables |= {name: (np.empty if name in _LISTED else np.zeros)(lengths[name], TABLES[name]) for name in lengths}
        return tables | self._branch_tables(tables)

    def _branch_tables(self, tables: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        words = tables["deliveries"].view(np.int64)
        lists = sum(len(tables[name]) for name in ("queue", "held", "wanting", "down"))
        lengths = {
            "cursor": 1,
            **dict.fromkeys(("schedule", "schedule_order"), int((tables["targets"]["count"] + 1).sum()) + 1),
            **dict.fromkeys(("steps_done", "term_rates"), len(tables["terms"])),
            "target_marks": len(tables["targets"]),
            "forced": MOST_STEPS,
            "snapshots": 2 * (len(tables["state"]) + lists + len(words)) * self.branching,
        }
        return {name: np.zeros(length, TABLES[name]) for name, length in lengths.items()} | {"delivery_words": words}

    def _batch(self, tables: dict[str, np.ndarray], count: int) -> Batch:
        model = self.plan.model
        batch = tables["batch"][0]
        entries = tables["causes"][tables["causes"]["key"] > 0]
        pairs, bands = np.divmod(entries["key"] - 1, BANDS)
        causes = np.column_stack(
            [*np.divmod(pairs, len(model.groups) + len(STAGES)), bands, entries["started"], entries["caused"]]
        )
        services, stages = np.divmod(np.arange(len(tables["stage_totals"])), len(STAGES))
        staged = np.column_stack([services, len(model.groups) + stages, 0 * stages, tables["stage_totals"]])
        own = np.vstack([np.delete(causes[bands == 0], 2, axis=1), staged])
        counts = int(batch["branches"]), int(batch["branch_work"])
        week = tables["week"].reshape(-1, HOURS_A_WEEK)[:-1]
        whole_hours = week["weeks"].sum(axis=1, keepdims=True) - week["passed"].cumsum(axis=1)
        return Batch(
            outages=tables["outages"][: batch["outages"]].view(np.int64).reshape(-1, 4),
            causes=own[own[:, 2:].any(axis=1)],
            crews=tables["crew_totals"].reshape(count, -1, len(CREW_COLUMNS))[:, :-1],
            stores=tables["store_totals"].reshape(count, len(model.spares), len(STORE_COLUMNS)),
            costs=tables["cost_totals"].reshape(count, -1),
            week=whole_hours * HOUR_TICKS + week["part"],
            events=int(batch["events"]),
            history=tables["history"][: batch["history"]].view(np.int64).reshape(-1, 4),
            planned=tables["planned"][: batch["planned"]].view(np.int64).reshape(-1, 5),
            overdue=tables["overdue"],
            branched=Branched(tables["weighted"][: batch["weighted"]], causes[bands > 0], *counts)
            if self.branching
            else None,
        )
