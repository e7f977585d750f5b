"""National networks: every pair of germany50, and a mesh ten times as large as another.

python benchmarks/scale.py        # germany50 needs the topohub extra
"""

import json
import tempfile
from functools import partial
from pathlib import Path

from measuring import Targets, in_turns, repairnet

from des_model import Connect, Exponential, Link, Model, Node, Pool, Service, Unit, simulate

GERMANY50 = """
crews: {field: {size: 5}}
network:
  file: topohub:sndlib/germany50
  link: {failure: 2 per 1000 km per y, repair: 12 h, crew: field}
services: {pair: {each: pair}}
"""
MONTHLY = "target: 99.99 %, sla: {period: month, min_outage: 10 s, restore_within: 4 h, credits: [{below: 1, pay: 9}]}"
FILES = ("germany50.yaml", "monthly.yaml")


def mesh(side: int, links: int) -> Model:
    """The first so many links of a square grid, with a crew to every 50, and services across it and over all of it."""
    ends = [((row, col), (row + down, col + 1 - down)) for row in range(side) for col in range(side) for down in (0, 1)]
    pairs = [(str(a), str(b)) for a, b in ends if max(b) < side][:links]
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    return Model(
        units=tuple(Unit(f"L{n}", Exponential(8760.0), Exponential(12.0), ("field",)) for n in range(len(pairs))),
        services=(Service("across", Connect((names[0], names[-1]))), Service("whole", Connect(tuple(names)))),
        crews=(Pool("field", len(pairs) // 50),),
        nodes=tuple(map(Node, names)),
        links=tuple(Link(f"L{n}", pair) for n, pair in enumerate(pairs)),
    )


def main() -> None:
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "germany50.yaml").write_text(GERMANY50)
        repairnet("run", "railway", "--engine", "compiled")
        took, megabytes, output = repairnet("run", Path(folder, "germany50.yaml"), "-n", "10000", "--json")
        with_sla = GERMANY50.replace("{each: pair}", f"{{each: pair, {MONTHLY}}}")
        Path(folder, "monthly.yaml").write_text(with_sla)
        runs = [partial(repairnet, "run", Path(folder, name), "-n", "10000", "--json") for name in FILES]
        without, monthly = in_turns(*runs, rounds=3)
    targets.at_most("germany50, every pair with a monthly SLA: times as long", monthly / without, 2, f"{monthly:.1f} s")
    detail = f"{len(json.loads(output)['services']):,} services"
    targets.at_most("germany50, every pair, 10,000 replications: seconds", took, 10, detail)
    targets.at_most("germany50, every pair, 10,000 replications: MB", megabytes, 1000)

    small, large = mesh(17, 500), mesh(51, 5000)
    runs = [lambda model=model: simulate(model, 500, engine="compiled", jobs=1) for model in (small, large)]
    few, many = in_turns(*runs, rounds=3)
    detail = f"{len(small.links):,} and {len(large.links):,} links; {2 * few:.2f} and {2 * many:.1f} ms a replication"
    targets.at_most("ten times the links: times as long", many / few, 20, detail)
    targets.finish()


if __name__ == "__main__":
    main()
