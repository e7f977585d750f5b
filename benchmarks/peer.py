"""The compiled engine beside RePyability on the same models, one thread each, and the two first compiles.

pip install repyability==0.15; python benchmarks/peer.py
"""

import sys
import tempfile
from dataclasses import replace
from typing import Any

from measuring import CASES, Targets, in_turns, process, seconds

from analysis import summarize
from des_model import Model, simulate
from scenarios import load

REPLICATIONS = 5000


def case(name: str) -> Model:
    """The peer has no warm-up, so neither side gets one."""
    return replace(load(CASES / f"{name}.yaml"), warmup=0.0)


def peer_diagram(model: Model) -> Any:
    """The station pairs in series, then the two lines side by side."""
    from repyability import RepairableRBD
    from surpyval import Exponential

    components = {
        group.name: {
            "reliability": Exponential.from_params([1 / group.members[0].failure.mean]),
            "repairability": Exponential.from_params([1 / group.members[0].repair.mean]),
            **({"standby": {"units": len(group.members)}} if len(group.members) > 1 else {}),
        }
        for group in model.groups
    }
    stations = ["in", *(piece for node in model.nodes for piece in node.equipment)]
    lines = [[stations[-1], *(k.name for k in model.links if k.name.startswith(line)), "out"] for line in ("L1", "L2")]
    edges = [(path[n], path[n + 1]) for path in (stations, *lines) for n in range(len(path) - 1)]
    return RepairableRBD(edges, components, repair_crews=2)


def theirs(diagram: Any, model: Model, replications: int) -> float:
    options = {"engine": "numba", "control_variate": False, "conditional": False, "n_jobs": 1, "seed": 1}
    return 1 - diagram.availability(model.horizon, mc_samples=replications, **options).mean_availability


def ours(model: Model, replications: int) -> float:
    return summarize(simulate(model, replications, engine="compiled", jobs=1)).services["unavailability"].iloc[0]


def first_run(side: str) -> None:
    model = case("core-railway-lines")
    diagram = peer_diagram(model) if side == "theirs" else None
    print(seconds(lambda: theirs(diagram, model, 10) if diagram else ours(model, 10)))


def main() -> None:
    targets = Targets()
    for name in ("core-railway-lines", "core-railway"):
        model = case(name)
        diagram = peer_diagram(model)
        runs = (lambda: ours(model, REPLICATIONS), lambda: theirs(diagram, model, REPLICATIONS))  # noqa: B023
        own, peer = in_turns(*runs)
        speeds = f"{REPLICATIONS / own:,.0f} against {REPLICATIONS / peer:,.0f} a second"
        targets.at_least(
            f"{name}: times RePyability's speed",
            peer / own,
            2,
            f"{speeds}; unavailability {runs[0]():.5f}, {runs[1]():.5f}",
        )
    if "--no-compile" not in sys.argv:
        with tempfile.TemporaryDirectory() as empty:
            own, peer = (
                float(process(sys.executable, __file__, side, NUMBA_CACHE_DIR=empty)[2]) for side in ("ours", "theirs")
            )
        targets.at_most("first compile: share of RePyability's", own / peer, 0.4, f"{own:.1f} s against {peer:.1f} s")
    targets.finish()


if __name__ == "__main__":
    first_run(sys.argv[1]) if sys.argv[1:] in (["ours"], ["theirs"]) else main()
